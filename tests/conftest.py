import os

# The matrices are small, so BLAS threads would only spin, and take the cores from other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
