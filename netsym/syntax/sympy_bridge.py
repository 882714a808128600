"""Convert between netsym's expressions and SymPy's, node by node."""

from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from netsym.errors import InputError
from netsym.syntax.expr import INFINITY, ONE, PI, Expr, node, num, sym
from netsym.syntax.names import ALIASES, FUNCTIONS, spell
from netsym.syntax.text import chain

_CLASSES = {
    "add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "eq": sympy.Eq, "ne": sympy.Ne,
    "lt": sympy.Lt, "le": sympy.Le, "gt": sympy.Gt, "ge": sympy.Ge, "and": sympy.And,
    "or": sympy.Or, "not": sympy.Not, "iff": sympy.Equivalent, "implies": sympy.Implies,
}  # fmt: skip
_RANGED = {"sum": sympy.Sum, "product": sympy.Product, "integral": sympy.Integral}
_SYMPY_NAMES = {"abs": "Abs", "min": "Min", "max": "Max"}
_CONSTANTS = {
    sympy.pi: PI,
    sympy.E: node("exp", ONE),
    sympy.oo: INFINITY,
    -sympy.oo: node("neg", INFINITY),
}


def from_sympy(value: Any) -> Expr:
    """The expression that SymPy holds. Its symbols' own assumptions are not carried over."""
    if isinstance(value, sympy.MatrixBase):
        return node("matrix", *map(from_sympy, value), data=value.cols)
    if not isinstance(value, sympy.Basic):
        raise InputError(f"a formula is text or a SymPy expression, not {type(value).__name__}")
    if value in _CONSTANTS:
        return _CONSTANTS[value]
    if value.is_Symbol:
        return sym(spell(value.name))
    if value.is_Rational:
        return num(Fraction(int(value.p), int(value.q)))
    if value.is_Float:
        return node("decimal", data=sympy.sstr(value, full_prec=False))
    if value.is_Add:
        return node("add", *map(from_sympy, value.as_ordered_terms()))
    if value.is_Mul or value.is_Pow:
        return _quotient(value)
    if calculus := _calculus(value):
        return calculus
    name = ALIASES.get(type(value).__name__, type(value).__name__)
    if isinstance(value, AppliedUndef):
        return node("apply", *map(from_sympy, value.args), data=(spell(name), 0, "call"))
    for op, kind in _CLASSES.items():
        if isinstance(value, kind):
            return node(op, *map(from_sympy, value.args))
    if name in FUNCTIONS and FUNCTIONS[name][0] <= len(value.args) <= FUNCTIONS[name][1]:
        return node(name, *map(from_sympy, value.args))
    if isinstance(value, sympy.logic.boolalg.BooleanAtom):
        raise InputError("SymPy has already evaluated this statement; give it as text")
    raise InputError(f"netsym does not support SymPy's {type(value).__name__}")


def _quotient(value: Any) -> Expr:
    above, below = list[Expr](), list[Expr]()
    for factor in sympy.Mul.make_args(value):
        if not factor.is_Pow:
            above.append(from_sympy(factor))
            continue
        inverted = factor.exp.is_Rational and factor.exp < 0
        base, exponent = from_sympy(factor.base), -factor.exp if inverted else factor.exp
        (below if inverted else above).append(base ** from_sympy(exponent))

    def product(factors: list[Expr]) -> Expr:
        return node("mul", *factors) if len(factors) > 1 else factors[0] if factors else ONE

    return node("div", product(above), product(below)) if below else product(above)


def _calculus(value: Any) -> Expr | None:
    for op, kind in _RANGED.items():
        if isinstance(value, kind):
            result = from_sympy(value.function)
            for limits in value.limits:
                if len(limits) != 3:
                    raise InputError("an integral needs both of its limits")
                result = node(op, result, *map(from_sympy, limits))
            return result
    if isinstance(value, sympy.Limit):
        return node("limit", *map(from_sympy, value.args[:3]), data=str(value.args[3]))
    if isinstance(value, sympy.Derivative | sympy.Subs):
        result = from_sympy(value.expr)
        is_derivative = isinstance(value, sympy.Derivative)
        points = value.variables if is_derivative else value.point
        for variable, point in zip(value.variables, points, strict=True):
            op = "diff" if is_derivative else "subs"
            result = node(op, result, from_sympy(variable), from_sympy(point))
        return result
    return None


def to_sympy(expr: Expr, symbols: dict[str, Any] | None = None) -> Any:
    """The SymPy form of an expression; `symbols` overrides the default of real symbols."""
    op, args = expr.op, [to_sympy(arg, symbols) for arg in expr.args]
    match op:
        case "num" | "decimal":
            return sympy.Rational(*Fraction(expr.data).as_integer_ratio())
        case "sym":
            return (symbols or {}).get(expr.data) or sympy.Symbol(expr.data, real=True)
        case "pi" | "oo":
            return getattr(sympy, op)
        case "neg":
            return -args[0]
        case "div" | "Rational":
            return args[0] / args[1]
        case "matrix":
            return sympy.ImmutableMatrix(len(args) // expr.data, expr.data, args)
        case "chain":
            pairs = (chain(list(expr.args[i : i + 2]), [r]) for i, r in enumerate(expr.data))
            return to_sympy(node("and", *pairs), symbols)
        case "apply":
            function, variable = sympy.Function(expr.data[0]), sympy.Dummy("x")
            if not expr.data[1]:
                return function(*args)
            return function(variable).diff(variable, expr.data[1]).subs(variable, args[0])
        case "limit":
            return sympy.Limit(*args, dir=expr.data)
        case "diff":
            derivative = sympy.Derivative(args[0], args[1])
            return derivative if args[1] == args[2] else sympy.Subs(derivative, args[1], args[2])
        case "subs":
            return sympy.Subs(*args)
    if op in _RANGED:
        return _RANGED[op](args[0], tuple(args[1:]))
    if op in _CLASSES:
        # An evaluated Eq(x, x) would be True, and no longer a statement.
        unevaluated = issubclass(_CLASSES[op], sympy.Rel)
        return _CLASSES[op](*args, evaluate=False) if unevaluated else _CLASSES[op](*args)
    name = expr.data if op == "order" else _SYMPY_NAMES.get(op, op)
    known = getattr(sympy, name, None) if op in FUNCTIONS else None
    return (known or sympy.Function(name))(*args)
