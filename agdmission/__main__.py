from agdmission.cli.app import main

main()
