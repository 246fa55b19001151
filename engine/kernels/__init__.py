"""What every numba kernel builds on.

- `jit`: the decorators that compile a function. Start here to write a kernel.
- `random`: random numbers that are the same on every CPU.
- `bits`: single bits of 64-bit words.
- `lanes`, `lanes_int16` and `counter`: vectors that hold hundreds of runs side by side.
- `eights`: selecting from an array eight elements at a time.
- `cache`: compiled kernels on disk.
- `job` and `ahead`: compiling a lab's kernels side by side, before their first use.
- `status`: whether a kernel is being compiled.
- `numba_internals`: every use of numba beyond its public interface.
"""
