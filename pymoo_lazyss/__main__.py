from pymoo_lazyss.cli import main

main()
