"""The two pages of diagnostics list every code that the source can give, and no other."""

import ast
import re


def is_code(node):
    return (
        isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and re.fullmatch(r"[a-z]+(-[a-z]+)*", node.value)
    )


def codes_in(checkout):
    """The constant arguments for each parameter named `code`, of whichever function."""
    trees = [
        ast.parse(path.read_text(encoding="utf-8"))
        for top in ("lf", "translate")
        for path in (checkout / top).rglob("*.py")
    ]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    functions = [
        (node.name, node) for node in nodes if isinstance(node, ast.FunctionDef) and node.name != "__init__"
    ]
    for node in nodes:
        if isinstance(node, ast.ClassDef):
            functions += [(node.name, each) for each in node.body if getattr(each, "name", "") == "__init__"]
    positions = {}
    for name, function in functions:
        parameters = [each.arg for each in function.args.args if each.arg != "self"]
        if "code" in parameters:
            positions.setdefault(name, set()).add(parameters.index("code"))
    codes = set()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        for position in positions.get(getattr(call.func, "attr", getattr(call.func, "id", "")), ()):
            codes |= {arg.value for arg in call.args[position : position + 1] if is_code(arg)}
    return codes


def test_every_code_is_documented(checkout):
    page = "".join(
        (checkout / "docs" / room / "errors.md").read_text("utf-8") for room in ("reference", "lprolog")
    )
    documented = set(re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE))
    assert codes_in(checkout) - documented == set()
    source = "".join(
        path.read_text(encoding="utf-8")
        for top in ("lf", "translate")
        for path in (checkout / top).rglob("*.py")
    )
    assert {code for code in documented if f'"{code}"' not in source and f"[{code}]" not in source} == set()
