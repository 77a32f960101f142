# Bash completion for dotwork. Names and flags come from the program, so they are never out of date.
_dotwork() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} program=${COMP_WORDS[0]}
    local command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices="studio run check measure split join new inks recipes stages reference schema --help --version --samples"
    elif ((COMP_CWORD == 2)) && [[ $command != *.* ]]; then
        case $command in
        studio | run | check | new) choices=$("$program" recipes 2>/dev/null | cut -d' ' -f1) ;;
        inks) choices="basic riso css" ;;
        stages) choices=$("$program" stages | cut -d' ' -f1) ;;
        esac
    elif [[ $word == -* ]]; then
        local recipe=${COMP_WORDS[2]}
        [[ $command == measure ]] && recipe=measure
        [[ $command == *.* ]] && recipe=cmyk
        choices=$({ "$program" run "$recipe" --help; "$program" --help; } 2>/dev/null | grep -o '^  --[a-z_-]\+')
    else
        case $previous in
        --recipe) choices=$("$program" recipes 2>/dev/null | cut -d' ' -f1) ;;
        --quality) choices="draft normal best" ;;
        --backend) choices="auto cpu cuda" ;;
        --simd) choices="auto portable avx2 avx512" ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _dotwork dotwork
