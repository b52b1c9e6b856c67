from poverka.cli.main import main

main()
