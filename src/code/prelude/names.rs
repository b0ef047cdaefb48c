//! The built-in names of each language whose types don't matter.

pub const SCRIPT: &str = "\
    AbortController AbortSignal AggregateError ArrayBuffer Atomics BigInt BigInt64Array BigUint64Array Blob \
    Boolean Buffer CustomEvent DOMException DataView Date Element Error EvalError Event EventTarget File \
    FinalizationRegistry Float32Array Float64Array FormData Function HTMLElement Headers Int16Array Int32Array \
    Int8Array Intl JSON Math MessageChannel Node NodeJS Number Proxy RangeError ReadableStream ReferenceError \
    Reflect RegExp Request Response SharedArrayBuffer String Symbol SyntaxError TextDecoder TextEncoder \
    TransformStream TypeError URIError URL URLSearchParams Uint16Array Uint32Array Uint8Array Uint8ClampedArray \
    WeakSet WebAssembly WebSocket Worker WritableStream XMLHttpRequest alert arguments atob btoa \
    cancelAnimationFrame clearImmediate clearInterval clearTimeout console crypto decodeURI decodeURIComponent \
    document encodeURI encodeURIComponent escape eval fetch isFinite isNaN localStorage location navigator \
    parseFloat parseInt performance process queueMicrotask requestAnimationFrame require sessionStorage \
    setImmediate setInterval setTimeout structuredClone unescape";

pub const PYTHON: &str = "\
    ArithmeticError AssertionError AttributeError BaseException BlockingIOError BrokenPipeError ConnectionError \
    DeprecationWarning EOFError EnvironmentError Exception FileExistsError FileNotFoundError IOError ImportError \
    IndexError KeyError KeyboardInterrupt LookupError MemoryError ModuleNotFoundError NameError \
    NotImplementedError OSError OverflowError PermissionError RecursionError RuntimeError RuntimeWarning \
    StopAsyncIteration StopIteration SyntaxError SystemError SystemExit TimeoutError TypeError UnicodeDecodeError \
    UnicodeEncodeError UnicodeError UserWarning ValueError Warning ZeroDivisionError __import__ abs all any ascii \
    bin bool breakpoint bytearray bytes callable chr classmethod compile complex delattr dir divmod eval exec \
    filter float format getattr globals hasattr hash hex id input int isinstance issubclass len locals map max \
    memoryview min oct open ord pow print property range repr round setattr slice staticmethod str sum super type \
    vars";

pub const GO: &str = "\
    any append bool byte cap clear close comparable complex copy delete error float32 float64 imag int int16 int32 \
    int64 int8 len make max min new panic print println real recover rune string uint uint16 uint32 uint64 uint8 \
    uintptr";

pub const JAVA: &str = "\
    AssertionError AutoCloseable Class ClassCastException Enum Error Exception \
    IllegalArgumentException IllegalStateException IndexOutOfBoundsException InterruptedException Math \
    NullPointerException NumberFormatException Runnable Runtime RuntimeException StringBuffer StringBuilder System \
    Thread ThreadLocal Throwable Byte Character Double Float Integer Long Short UnsupportedOperationException Void";

pub const RUST: &str = "\
    drop align_of size_of size_of_val";
