"""Programs that bench/measure makes for itself."""

LANGUAGES = {"S": "S-algol", "psalg": "PS-algol", "N": "Napier88", "ale": "ALEPH", "pop": "POP-2"}

ONE_LINE = {
    "S": 'write "hello\'n"',
    "psalg": 'write "hello\'n"',
    "N": 'use PS() with IO : env in use IO with writeString : proc(string) in writeString("hello\'n")',
    "ale": "'charfile' o = \"output\">. 'root' put char + o + /h/. 'end'",
    "pop": '"hello" =>',
}

# The first procedure, then one that calls the one before it, and the end of the program.
CHAIN = {
    "S": (
        "procedure p0( int x -> int ) ; x",
        "procedure p{n}( int x -> int )\n  if x < {n} then p{m}( x + 1 ) else x * 2 - {n}",
        "write p{n}( 1 )",
    ),
    "psalg": (
        "let p0 = proc( int x -> int ) ; x",
        "let p{n} = proc( int x -> int )\n  if x < {n} then p{m}( x + 1 ) else x * 2 - {n}",
        "write p{n}( 1 )",
    ),
    "N": (
        "let p0 = proc(x : int -> int); x",
        "let p{n} = proc(x : int -> int)\n  if x < {n} then p{m}(x + 1) else x * 2 - {n}",
        "let result = p{n}(1)",
    ),
    "ale": (
        "'variable' v = 1.\n'function' p0 + >x>: incr + x.",
        "'function' p{n} + >x>:\n  less + x + {n}, incr + x, p{m} + x; minus + x + {n} + x.",
        "'root' p{n} + v.\n'end'",
    ),
    "pop": (
        "function p0 x; x end;",
        "function p{n} x;\n  if x < {n} then p{m}(x + 1) else x * 2 - {n} close end;",
        "p{n}(1) =>",
    ),
}


def one_line(extension: str) -> str:
    return ONE_LINE[extension] + "\n"


def long_program(extension: str, procedures: int) -> str:
    first, each, last = CHAIN[extension]
    middle = [each.format(n=n, m=n - 1) for n in range(1, procedures + 1)]
    return "\n".join([first, *middle, last.format(n=procedures), ""])


def live_data(trees: int) -> str:
    """An S-algol program that keeps all the trees that it grows."""
    return f"""structure node( cpntr left,right )
procedure grow( cint d -> pntr ) ; if d = 0 then node( nil,nil ) else node( grow( d - 1 ),grow( d - 1 ) )
let forest = vector 1::{trees} of nil
for i = 1 to {trees} do forest( i ) := grow( 16 )
"""
