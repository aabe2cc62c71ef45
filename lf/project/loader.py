from lf.loading.pipeline import Pipeline as Loader

__all__ = ["Loader"]
