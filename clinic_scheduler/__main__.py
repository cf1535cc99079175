"""`python -m clinic_scheduler`, the same as the `clinic-scheduler` command."""

from clinic_scheduler.cli import main

if __name__ == "__main__":
    main()
