from lf.loading.pipeline import Pipeline
from lf.search.searcher import Searcher


def searcher_of(loader: Pipeline) -> Searcher:
    return loader.searcher
