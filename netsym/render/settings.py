"""What a setting adds to the one that it extends, as typeset phrases."""

from netsym.proof.setting import Entry, Setting
from netsym.render.latex import Printer
from netsym.syntax.expr import Expr, node, sym


def head(name: str, entry: Entry) -> Expr:
    if not entry.parameters:
        return sym(name)
    style = "index" if entry.indexed else "call"
    return node("apply", *map(sym, entry.parameters), data=(name, 0, style))


def additions(setting: Setting, base: Setting | None) -> dict[str, list[str]]:
    """Formulas without dollar signs, under the words that introduce them."""
    base, tex = base or Setting(), Printer(setting.entries, inline=True)
    new = {
        name: entry for name, entry in setting.entries.items() if base.entries.get(name) != entry
    }
    laws = [
        f"{tex(head(name, e))} = \\sum_k {tex(head(e.body.data, setting.entries[e.body.data]))} x^k"
        for name, e in new.items()
        if e.kind == "generating" and e.body
    ]
    found = {
        "Any law with finite moments": laws,
        "Any smooth function": [
            tex(p)
            for n, e in new.items()
            if e.kind == "function"
            for p in e.properties or [head(n, e)]
        ],
        "Integers": [tex(sym(name)) for name, e in new.items() if e.kind == "integer"],
        "Definitions": [
            f"{tex(head(n, e))} = {tex(e.body)}"
            for n, e in new.items()
            if e.kind == "definition" and e.body
        ],
        "Rates": [
            f"{tex(node('dot', sym(name)))} = {tex(rate[0])}"
            for name, rate in setting.rates.items()
            if base.rates.get(name) != rate
        ],
        "Assumptions": [tex(each) for each in setting.assumptions[len(base.assumptions) :]],
    }
    return {label: formulas for label, formulas in found.items() if formulas}
