"""Times the workloads against hand-written SQL/XML, and checks the targets for speed and memory."""
