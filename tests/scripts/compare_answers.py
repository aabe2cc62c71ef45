"""Compare the answers to the queries of Twelf files with Twelf's own, up to the names of variables.

    python tests/scripts/compare_answers.py --twelf PATH/twelf-server FILE_OR_CFG...

Untabled answers must come in the same order; tabled ones are compared as sets. Where both answers are
conditional, their constraints are not compared.
"""

import argparse
import os
import re
import subprocess
import sys
from collections import Counter

from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources

TOKEN = re.compile(r'"[^"]*"|%[^\s%]+%|[^\s:.()\[\]{}%"]+|\S')
TWELF_QUERY = re.compile(r"^\.*%query(tabled)? ", re.M)
TWELF_ANSWER = re.compile(r"^-+ Solutions? \d+ -+\n", re.M)
TWELF_ANSWER_END = re.compile(r"^(More solutions\?|_{20}|\s*={10})", re.M)


def twelf_answers(server, path):
    command = f"Config.read {path}\nConfig.load" if path.endswith(".cfg") else f"loadFile {path}"
    output = subprocess.run(
        [server],
        input=f"set unsafe true\n{command}\nquit\n",
        capture_output=True,
        text=True,
        errors="replace",
        timeout=600,
    ).stdout
    return [
        [TWELF_ANSWER_END.split(answer)[0] for answer in TWELF_ANSWER.split(block)[1:]]
        for block in TWELF_QUERY.split(output)[2::2]
    ]


def our_answers(path):
    loader = Pipeline(Options())
    queries, answers = [], []
    loader.searcher.on_answer = lambda _, text: answers.append(text)
    for source in read_sources([path]):
        for step in loader.steps(source):
            keyword = re.match(r"%query(tabled)?", source.text[step.place.start : step.place.end])
            if keyword:
                queries.append((str(step.place), keyword[0], list(answers), set(loader.scope.names)))
                answers.clear()
    return queries


def bindings_of(answer):
    """The tokens of each variable's value, and whether the answer has constraints."""
    text, conditional, _ = answer.partition("Remaining constraints:")
    # Twelf prints the outline of a tabled proof on a line of its own.
    text = re.sub(r"^\(*(Pc|Dc|Csolver)\b.*$", "", text, flags=re.M)
    parts = re.split(r"^(\S+) =\s", text, flags=re.M)[1:]
    values = [TOKEN.findall(value.rstrip()[:-1]) for value in parts[1::2]]
    return dict(zip(parts[::2], values, strict=True)), bool(conditional)


def canonical(answer, constants):
    """Bound variables become levels, and free ones are numbered as they come. Binders lose their types."""
    bindings, conditional = bindings_of(answer)
    free, result = {}, [conditional]
    for name in sorted(bindings):
        result.append(f"{name} =")
        tokens, scopes = iter(bindings[name]), [[]]
        for token in tokens:
            bound = [each for scope in scopes for each in scope]
            if token == "[":
                scopes[-1].append(next(tokens))
                depth = 1
                while depth:
                    depth += {"[": 1, "]": -1}.get(next(tokens), 0)
                result.append("λ")
            elif token in "()":
                scopes.append([]) if token == "(" else scopes.pop()
                result.append(token)
            elif token in bound:
                result.append(f"#{len(bound) - 1 - bound[::-1].index(token)}")
            elif token not in constants and (token[0].isupper() or token[0] == "_"):
                result.append(f"?{free.setdefault(token, len(free))}")
            else:
                result.append(token)
    return tuple(result)


def compare(server, path, counts):
    theirs, ours = twelf_answers(server, path), our_answers(path)
    if len(theirs) != len(ours):
        print(f"{path}: Twelf ran {len(theirs)} queries and lfkit {len(ours)}")
    for expected, (place, keyword, found, constants) in zip(theirs, ours, strict=False):
        forms = [[canonical(each, constants) for each in answers] for answers in (expected, found)]
        if keyword == "%querytabled":
            forms = [Counter(each) for each in forms]
        verdict = "equal" if forms[0] == forms[1] else "different"
        counts[f"{keyword}, {verdict}"] += 1
        counts[f"{keyword}, answers in {verdict} queries"] += len(expected)
        if verdict == "different":
            print(f"{place}: Twelf has {len(expected)} answers and lfkit {len(found)}")
            for who, answers, own, other in (("Twelf", expected, *forms), ("lfkit", found, *forms[::-1])):
                odd = [each for each in answers if canonical(each, constants) not in other and own]
                print(f"  {who}: {' '.join(odd[0].split())[:600] if odd else 'no other answer'}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--twelf", default=os.environ.get("TWELF_SERVER"), required="TWELF_SERVER" not in os.environ
    )
    parser.add_argument("paths", nargs="+")
    flags = parser.parse_args()
    counts = Counter()
    for path in flags.paths:
        compare(flags.twelf, os.path.abspath(path), counts)
    for what, count in sorted(counts.items()):
        print(f"{count:6} {what}")
    return 1 if any("different" in what for what in counts) else 0


if __name__ == "__main__":
    sys.exit(on_large_stack(main))
