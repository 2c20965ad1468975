"""Reads one kernel's PTX, builds it as a shared library for the stand-in driver, and prints the library's path.

Each instruction becomes a statement of C. One that INSTRUCTIONS does not match is an error, as is any unknown
directive, so nothing is ever skipped or guessed.
"""
import hashlib
import os
import re
import sys

FOLDER = os.path.dirname(os.path.abspath(__file__))

TYPES = {"pred": "_Bool", "f32": "float", "f64": "double"} | {
    f"{kind}{bits}": f"{'int' if kind == 's' else 'uint'}{bits}_t" for kind in "bus" for bits in (8, 16, 32, 64)}
INTEGER = r"[us](?:8|16|32|64)"
BITS = r"b(?:16|32|64)"
FLOAT = r"f(?:32|64)"
ANY = rf"b8|{BITS}|{INTEGER}|{FLOAT}|pred"

# A pattern, and the value that it gives the first operand. The others are a, b and c, of the type `t`. The result has
# the type `to`, or else `t`. {f} ends the names of C's functions for floats.
INSTRUCTIONS = [
    (rf"mov\.(?P<t>{ANY})", "{a}"),
    (rf"selp\.(?P<t>{ANY})", "{c} ? {a} : {b}"),
    (rf"add\.(?P<t>{INTEGER}|{FLOAT})", "{a} + {b}"),
    (rf"sub\.(?P<t>{INTEGER}|{FLOAT})", "{a} - {b}"),
    (rf"neg\.(?P<t>{INTEGER}|{FLOAT})", "-{a}"),

    (rf"mul\.lo\.(?P<t>{INTEGER})", "{a} * {b}"),
    (rf"mad\.lo\.(?P<t>{INTEGER})", "{a} * {b} + {c}"),
    (r"mul\.wide\.(?P<t>u32)", "(uint64_t){a} * {b}", "u64"),
    # A GPU does not trap on a division by zero.
    (rf"div\.(?P<t>{INTEGER})", "{b} ? {a} / {b} : -1"),
    (rf"rem\.(?P<t>{INTEGER})", "{b} ? {a} % {b} : -1"),
    (rf"abs\.(?P<t>{INTEGER})", "{a} < 0 ? -{a} : {a}"),
    (rf"min\.(?P<t>{INTEGER})", "{a} < {b} ? {a} : {b}"),
    (rf"max\.(?P<t>{INTEGER})", "{a} > {b} ? {a} : {b}"),

    (rf"and\.(?P<t>{BITS}|pred)", "{a} & {b}"),
    (rf"or\.(?P<t>{BITS}|pred)", "{a} | {b}"),
    (rf"xor\.(?P<t>{BITS}|pred)", "{a} ^ {b}"),
    (rf"not\.(?P<t>{BITS})", "~{a}"),
    (r"not\.(?P<t>pred)", "!{a}"),
    # A shift by the whole width or more leaves zeros, or the sign.
    (rf"shl\.(?P<t>{BITS})", "(uint32_t){b} < {bits} ? {a} << {b} : 0"),
    (r"shr\.(?P<t>[bu](?:16|32|64))", "(uint32_t){b} < {bits} ? {a} >> {b} : 0"),
    (r"shr\.(?P<t>s(?:16|32|64))", "{a} >> ((uint32_t){b} < {bits} ? {b} : {bits} - 1)"),
    (r"popc\.(?P<t>b32|b64)", "__builtin_popcountll({a})", "u32"),
    (r"clz\.(?P<t>b32|b64)", "{a} ? __builtin_clzll({a}) - (64 - {bits}) : {bits}", "u32"),

    (rf"mul\.(?P<t>{FLOAT})", "({type}_products++, {a} * {b})"),
    (rf"fma\.rn\.(?P<t>{FLOAT})", "({type}_products++, __builtin_fma{f}({a}, {b}, {c}))"),
    (rf"div\.rn\.(?P<t>{FLOAT})", "{a} / {b}"),
    (rf"rcp\.rn\.(?P<t>{FLOAT})", "1 / {a}"),
    (rf"sqrt\.rn\.(?P<t>{FLOAT})", "__builtin_sqrt{f}({a})"),
    (rf"abs\.(?P<t>{FLOAT})", "__builtin_fabs{f}({a})"),
    (rf"min\.(?P<t>{FLOAT})", "__builtin_fmin{f}({a}, {b})"),
    (rf"max\.(?P<t>{FLOAT})", "__builtin_fmax{f}({a}, {b})"),
    (rf"copysign\.(?P<t>{FLOAT})", "__builtin_copysign{f}({b}, {a})"),
    (rf"testp\.notanumber\.(?P<t>{FLOAT})", "__builtin_isnan({a})", "pred"),
    (rf"testp\.infinite\.(?P<t>{FLOAT})", "__builtin_isinf({a})", "pred"),
    (rf"testp\.finite\.(?P<t>{FLOAT})", "__builtin_isfinite({a})", "pred"),

    (rf"cvt\.(?P<to>{INTEGER})\.(?P<t>{INTEGER})", "{a}"),
    (rf"cvt\.rn\.(?P<to>{FLOAT})\.(?P<t>{INTEGER}|f64)", "{a}"),
    (r"cvt\.(?P<to>f64)\.(?P<t>f32)", "{a}"),
    (rf"cvt\.rmi\.(?P<t>{FLOAT})\.(?P=t)", "__builtin_floor{f}({a})"),
    (rf"cvt\.rpi\.(?P<t>{FLOAT})\.(?P=t)", "__builtin_ceil{f}({a})"),
    # PTX clamps to the integer's range. NaN gives the top bit alone, unless it goes from a float to under 64 bits.
    (rf"cvt\.rzi\.(?P<to>{INTEGER})\.(?P<t>{FLOAT})",
     "{a} != {a} ? {of_nan} : {a} <= {least} ? {least} : {a} >= {most} ? {most} : ({result}){a}"),
]

# An ordered comparison is false for NaN, and its unordered form, which ends in u, is true.
COMPARISONS = {"eq": "{a} == {b}", "ne": "({a} < {b} || {a} > {b})", "lt": "{a} < {b}", "le": "{a} <= {b}",
               "gt": "{a} > {b}", "ge": "{a} >= {b}"}
for name, test in COMPARISONS.items():
    INSTRUCTIONS.append((rf"setp\.{name}\.(?P<t>{INTEGER}|{FLOAT})", test, "pred"))
    INSTRUCTIONS.append((rf"setp\.{name}u\.(?P<t>{FLOAT})", "__builtin_isunordered({a}, {b}) || " + test, "pred"))
for name, signed in {"lo": "lt", "ls": "le", "hi": "gt", "hs": "ge"}.items():
    INSTRUCTIONS.append((rf"setp\.{name}\.(?P<t>u(?:16|32|64))", COMPARISONS[signed], "pred"))

SPECIAL_REGISTERS = {"%ctaid.x": "block", "%tid.x": "thread", "%ntid.x": "launch->threads_per_block",
                     "%nctaid.x": "launch->blocks"}

SOURCE = """#include "kernel.h"
const char name[] = "{name}";
const uint64_t parameter_bytes = {parameter_bytes};

void run_thread(struct launch *launch, uint32_t block, uint32_t thread)
{{
uint64_t double_products = 0, float_products = 0;
{body}
done:
launch->double_products += double_products;
launch->float_products += float_products;
}}
"""


class UnknownPtx(Exception):
    pass


def reinterpret(value: str, source: str, target: str) -> str:
    """A register may hold the bits of another type than its own."""
    if (source[0] == "f") == (target[0] == "f"):
        return f"(({TYPES[target]})({value}))"
    if source[1:] != target[1:]:
        raise UnknownPtx(f"{source} cannot be taken as {target}")
    return f"((union {{ {TYPES[source]} from; {TYPES[target]} to; }}){{{value}}}).to"


class Kernel:
    def __init__(self, ptx: str) -> None:
        parts = re.fullmatch(
            r"\s*\.version \S+\s+\.target sm_\d+\s+\.address_size 64\s+\.visible \.entry (\w+)\((.*?)\)\s*\{(.*)\}\s*",
            ptx, re.DOTALL)
        if not parts:
            raise UnknownPtx("a module must hold one kernel and nothing else")
        self.name, parameters, self.body = parts.groups()
        self.registers: dict[str, str] = {}
        self.offsets: dict[str, int] = {}
        self.parameter_bytes = 0
        for parameter in parameters.split(","):
            self.add_parameter(parameter.strip())

    def add_parameter(self, text: str) -> None:
        parts = re.fullmatch(r"\.param (?:\.align (\d+) )?\.[busf](\d+) (\w+)(?:\[(\d+)\])?", text)
        if not parts:
            raise UnknownPtx(f"unknown parameter '{text}'")
        alignment, bits, name, length = parts.groups()
        self.offsets[name] = self.parameter_bytes + -self.parameter_bytes % int(alignment or int(bits) // 8)
        self.parameter_bytes = self.offsets[name] + int(length or 1) * int(bits) // 8

    def to_c(self) -> str:
        body = "\n".join(self.statement(" ".join(line.split())) for line in re.findall(r"[^;:]+[;:]", self.body))
        return SOURCE.format(name=self.name, parameter_bytes=self.parameter_bytes, body=body)

    def statement(self, line: str) -> str:
        if re.fullmatch(r"\w+:", line):
            return line + ";"
        if declared := re.fullmatch(rf"\.reg \.({ANY}) %([a-z]+)<(\d+)>;", line):
            kind, prefix, count = declared.groups()
            names = [f"{prefix}{number}" for number in range(int(count))]
            self.registers |= {f"%{name}": kind for name in names}
            return "".join(f"{TYPES[kind]} {name};" for name in names)
        if guarded := re.fullmatch(r"@(!?)(%\w+) (.*)", line):
            return f"if ({guarded[1]}{self.read(guarded[2], 'pred')}) {{ {self.statement(guarded[3])} }}"
        mnemonic, _, rest = line.removesuffix(";").partition(" ")
        if mnemonic == os.environ.get("STAND_IN_UNKNOWN"):
            raise UnknownPtx(f"unknown instruction '{mnemonic}'")
        return self.instruction(mnemonic, [operand.strip() for operand in rest.split(",")])

    def instruction(self, mnemonic: str, operands: list[str]) -> str:
        if mnemonic in ("ret", "ret.uni"):
            return "goto done;"
        if mnemonic in ("bra", "bra.uni"):
            return f"goto {operands[0]};"
        if load := re.fullmatch(rf"ld(?:\.param|\.global)?\.({ANY})", mnemonic):
            return self.write(operands[0], load[1], self.memory(operands[1], load[1]))
        if store := re.fullmatch(rf"st(?:\.global)?\.({ANY})", mnemonic):
            return f"{self.memory(operands[0], store[1])} = {self.read(operands[1], store[1])};"
        if vector := re.fullmatch(rf"(ld|st)(?:\.global)?\.v[24]\.({ANY})", mnemonic):
            return self.vector(vector[1] == "ld", vector[2], [operand.strip("{} ") for operand in operands])
        for pattern, value, *result in INSTRUCTIONS:
            if match := re.fullmatch(pattern, mnemonic):
                to = result[0] if result else match.groupdict().get("to", match["t"])
                words = {name: self.read(operand, match["t"]) for name, operand in zip("abc", operands[1:])}
                return self.write(operands[0], to, value.format(**words, **describe(match["t"], to)))
        raise UnknownPtx(f"unknown instruction '{mnemonic}'")

    def vector(self, loads: bool, kind: str, operands: list[str]) -> str:
        """A load or a store of several values, whose address must be aligned to the size of them all."""
        address, registers = (operands[-1], operands[:-1]) if loads else (operands[0], operands[1:])
        moves = [self.write(name, kind, f"at[{i}]") if loads else f"at[{i}] = {self.read(name, kind)};"
                 for i, name in enumerate(registers)]
        return f"{{ {TYPES[kind]} *at = &{self.memory(address, kind, len(registers))}; {' '.join(moves)} }}"

    def memory(self, operand: str, kind: str, count: int = 1) -> str:
        base, _, offset = operand.strip("[]").partition("+")
        if base in self.offsets:
            return f"*({TYPES[kind]} *)(launch->parameters + {self.offsets[base] + int(offset or 0)})"
        size = count * int(kind[1:]) // 8
        return f"*({TYPES[kind]} *)reach(launch, {self.read(base, 'u64')} + {int(offset or 0)}, {size})"

    def read(self, operand: str, kind: str) -> str:
        if operand in self.registers:
            own = self.registers[operand]
            return operand[1:] if own in (kind, "pred") else reinterpret(operand[1:], own, kind)
        if operand in SPECIAL_REGISTERS:
            return reinterpret(SPECIAL_REGISTERS[operand], "u32", kind)
        if re.fullmatch(r"0[dD][0-9a-fA-F]{16}|0[fF][0-9a-fA-F]{8}", operand):
            return reinterpret(f"0x{operand[2:]}u", f"b{4 * len(operand[2:])}", kind)
        if re.fullmatch(r"-?\d+", operand) and kind[0] != "f":
            return reinterpret(f"{operand}ull", "b64", kind)
        raise UnknownPtx(f"unknown operand '{operand}'")

    def write(self, register: str, kind: str, value: str) -> str:
        if register not in self.registers:
            raise UnknownPtx(f"unknown register '{register}'")
        return f"{register[1:]} = {reinterpret(f'({TYPES[kind]})({value})', kind, self.registers[register])};"


def describe(kind: str, to: str) -> dict[str, str]:
    """The words that INSTRUCTIONS may use of the operands' type, and of an integer result's."""
    words = {"type": TYPES[kind], "bits": kind[1:], "f": "f" if kind == "f32" else "", "result": TYPES[to]}
    if to[0] in "us":
        name = TYPES[to].removesuffix("_t").upper()
        top_bit = f"({TYPES[to]})(1ull << {int(to[1:]) - 1})"
        words |= {"least": f"{name}_MIN" if to[0] == "s" else "0", "most": f"{name}_MAX",
                  "of_nan": top_bit if "64" in kind + to else "0"}
    return words


def normalized(ptx: str) -> str:
    """ILGPU numbers labels and parameters on through a process. With them renumbered, a kernel is built only once."""
    numbers: dict[str, int] = {}
    return re.sub(r"\b(L|_\w*)_\d+\b", lambda name: f"{name[1]}_{numbers.setdefault(name[0], len(numbers))}",
                  re.sub(r"//.*", "", ptx))


def build(source: str, path: str) -> None:
    import subprocess

    # NVIDIA's assembler fuses multiplications with additions, and gcc does so from -fexpensive-optimizations on.
    flags = ["-O1", "-fexpensive-optimizations", "-ffp-contract=fast", "-march=native", "-fno-math-errno", "-fwrapv",
             "-fno-strict-aliasing", "-w", "-shared", "-fPIC", "-pipe", "-I", FOLDER]
    draft = f"{path}.{os.getpid()}"
    subprocess.run(["gcc", *flags, "-o", draft, "-xc", "-", "-lm"], input=source, text=True, check=True)
    os.replace(draft, path)


def main() -> None:
    ptx = normalized(sys.stdin.read())
    version = hashlib.sha256((ptx + os.environ.get("STAND_IN_UNKNOWN", "")).encode()).hexdigest()[:16]
    path = f"{FOLDER}/kernels/{version}.so"
    try:
        if not os.path.exists(path):
            build(Kernel(ptx).to_c(), path)
    except UnknownPtx as error:
        sys.exit(f"stand-in: {error}")
    print(path, end="")


if __name__ == "__main__":
    main()
