"""Which file a %read names, and which files some sources read in all."""

from __future__ import annotations

import os

import lf.syntax
from lf.syntax import scanner
from lf.syntax.source import Source, UnreadableFile, read_source


def shipped_folder() -> str:
    """The signatures that come with lfkit are inside the installed package, and beside it in a checkout."""
    package = os.path.dirname(lf.syntax.__path__[0])
    installed = os.path.join(package, "signatures")
    return installed if os.path.isdir(installed) else os.path.join(os.path.dirname(package), "signatures")


def real_path(path: str) -> str:
    return path if "\0" in path else os.path.normcase(os.path.realpath(path))


def locate(reader: str, written: str) -> str:
    """Beside the file that reads it; or else, if it starts with `std/`, in the standard library."""
    written = written.replace("\\", "/")
    path = os.path.join(os.path.dirname(reader), written)
    if written.startswith("std/") and not os.path.lexists(path):
        shipped = os.path.join(shipped_folder(), written)
        path = shipped if os.path.isfile(shipped) else path
    tidy = os.path.normpath(path)
    path = (
        tidy if not os.path.exists(path) or real_path(tidy) == real_path(path) else path
    )  # `..` may follow a link
    return os.path.join(".", path) if path == "-" else path


def source_read(reader: Source, written: str) -> Source:
    """A source reads each file once, so that all parts of a run see the same text."""
    found = reader.reads.get(written)
    if found is None:
        path = locate(reader.name, written)
        try:
            if os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path):
                raise UnreadableFile(f"{path} is not a regular file")
            found = read_source(path)
        except UnreadableFile as error:
            found = error
        reader.reads[written] = found
    if isinstance(found, UnreadableFile):
        raise found
    return found


def paths_read(source: Source) -> list[str]:
    """As they are written."""
    paths: list[str] = []
    if "%read" in source.text:
        tokens, is_path = scanner.Scanner(source.text), False
        while (kind := tokens.advance_past_errors()) != scanner.END:
            if is_path and kind == scanner.STRING:
                paths.append(tokens.word[1:-1])
            is_path = kind == scanner.MODULE and tokens.word == "%read"
    return paths


def with_reads(sources: list[Source]) -> list[Source]:
    """The sources, and after them each other file that can be read from them. One file has one Source."""
    found = list(sources)
    if not any("%read" in each.text for each in sources):
        return found
    known = {real_path(each.name): each for each in reversed(sources)}
    for source in found:
        for written in paths_read(source):
            identity = real_path(locate(source.name, written))
            if identity in known:
                source.reads[written] = known[identity]
                continue
            try:
                known[identity] = source_read(source, written)
            except UnreadableFile:
                continue
            found.append(known[identity])
    return found


def with_own_reads(sources: list[Source]) -> list[Source]:
    """For whoever edits them: less the files that come with lfkit. It loads just as the sources do."""
    shipped = os.path.join(real_path(shipped_folder()), "")
    read = with_reads(sources)[len(sources) :]
    return sources + [each for each in read if not real_path(each.name).startswith(shipped)]


def files_read(paths: list[str]) -> list[str]:
    """Every further file that these source files read or try to read. A pipe is left unread."""
    sources: list[Source] = []
    for path in paths:
        try:
            sources += [read_source(path)] if os.path.isfile(path) and path != "-" else []
        except UnreadableFile:
            continue
    named = [locate(each.name, written) for each in with_reads(sources) for written in paths_read(each)]
    return [each for each in dict.fromkeys(named) if each not in paths]
