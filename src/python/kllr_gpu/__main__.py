"""`python -m kllr_gpu` is the `kllr` command, for when pip's folder of scripts is not on the PATH."""

from _kllr_gpu_command import main

if __name__ == "__main__":
    main()
