from capri_workbench.cli.main import main

raise SystemExit(main())
