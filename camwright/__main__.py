from camwright._cli import main

main()
