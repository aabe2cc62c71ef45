from lf.loading.options import Options

__all__ = ["Options"]
