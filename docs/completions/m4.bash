_m4() {
    local i cur prev opts cmd
    COMPREPLY=()
    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
        cur="$2"
    else
        cur="${COMP_WORDS[COMP_CWORD]}"
    fi
    prev="$3"
    cmd=""
    opts=""

    for i in "${COMP_WORDS[@]:0:COMP_CWORD}"
    do
        case "${cmd},${i}" in
            ",$1")
                cmd="m4"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        m4)
            opts="-D -U -I -P -s -i -F -R -g -G -E -Q -L -t -d -l -o -e -H -N -B -S -T --define --define-literal --undefine --include --prefix-builtins --synclines --interactive --freeze-state --reload-state --makedep --makedep-target --makedep-phony --profile --gnu --traditional --policy --list-policies --check --fix --strict --message-format --allow --explain --list-rules --compare --compare-timeout --fatal-warnings --quiet --silent --warn-macro-sequence --nesting-limit --memory-limit --include-limit --expansion-limit --search-limit --sandbox --lint --backtrace --why --why-line --timings --show-all --trace --debug --debugfile --arglength --help --version --generate --error-output --hashsize --diversions"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --define)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -D)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --define-literal)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --undefine)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -U)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --include)
                    COMPREPLY=()
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o plusdirs
                    fi
                    return 0
                    ;;
                -I)
                    COMPREPLY=()
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o plusdirs
                    fi
                    return 0
                    ;;
                --freeze-state)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                -F)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                --reload-state)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                -R)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                --makedep)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                --makedep-target)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --profile)
                    COMPREPLY=($(compgen -W "gnu traditional posix sysv macos freebsd openbsd gnu-1.4.20 gnu-1.4.21 freebsd-g openbsd-g" -- "${cur}"))
                    return 0
                    ;;
                --policy)
                    COMPREPLY=($(compgen -W "wrap-order=lifo wrap-order=fifo wrap-arguments=all wrap-arguments=first platform-macros=gnu platform-macros=unix platform-macros=none platform-macros=unix-word platform-macros=gnu-windows platform-macros=windows builtins=all builtins=posix builtins=sysv builtins=no-mkstemp builtins=bsd builtins=bsd-format maketemp=create maketemp=pid-warn maketemp=pid parameters=multi-digit parameters=single-digit eval-precedence=c eval-precedence=sysv eval-precedence=old-gnu eval-equals=warn eval-equals=error eval-equals=accept eval-extensions=all eval-extensions=none eval-extensions=power eval-extensions=skip-power eval-extensions=power-radix radix-digits=lower radix-digits=upper errors=lenient errors=fail errors=stop numbers=strict numbers=leading-digits numbers=no-space numbers=mixed numbers=mixed-filled translit-ranges=range translit-ranges=literal translit-ranges=signed translit-ranges=unchained characters=bytes characters=locale characters=whole undivert-files=yes undivert-files=no undivert-files=if-readable search-path=yes search-path=no bare-builtins=text bare-builtins=call bare-builtins=some define-stack=top define-stack=whole definition-lookup=before definition-lookup=after macro-names=any macro-names=words macro-names=not-empty macro-names=not-itself defn-builtins=drop defn-builtins=keep defn-builtins=spell defn-builtins=keep-text diversions=any diversions=nine empty-close-quote=apostrophe empty-close-quote=repeat empty-close-quote=never empty-close-quote=newline delimiter-length=any delimiter-length=five delimiter-length=cut comment-precedence=comments comment-precedence=names comment-precedence=outside file-boundaries=includes file-boundaries=calls file-boundaries=included-calls file-boundaries=open-calls trace-scope=names trace-scope=global exit-diversions=discard exit-diversions=write errprint-arguments=all errprint-arguments=first empty-index=found empty-index=missing wrap-pieces=joined wrap-pieces=apart eval-short-circuit=partial eval-short-circuit=full eval-short-circuit=none eval-signs=invalid eval-signs=signs eval-signs=always-invalid eval-exponents=error eval-exponents=one eval-exponents=float eval-digits=radix eval-digits=hex eval-digits=checked eval-numbers=accept eval-numbers=fail eval-syntax=error eval-syntax=blank-zero eval-syntax=so-far eval-messages=first eval-messages=syntax-first eval-messages=syntax-first-base eval-radix=from-one eval-radix=from-two eval-radix=any eval-width=digits eval-width=sign eval-width=any increments=wrap increments=error increments=wide empty-call=argument empty-call=nothing lone-argument=default lone-argument=nothing excess-arguments=warn excess-arguments=ignore ifelse-arguments=last-but-one ifelse-arguments=nothing ifdef-arguments=three ifdef-arguments=chain defn-arguments=all defn-arguments=first defn-arguments=reversed indir-tokens=pass indir-tokens=drop builtin-names=plain builtin-names=prefixed empty-close-comment=newline empty-close-comment=never quote-precedence=last quote-precedence=after-names quote-precedence=first call-precedence=delimiters call-precedence=calls unclosed-text=drop unclosed-text=write unclosed-text=comments undivert-current=ignore undivert-current=error missing-include=fail missing-include=report missing-include=named missing-include=go-on directories=missing directories=error directories=empty templates=pad templates=error templates=short patterns=emacs patterns=emacs-bytes patterns=extended patterns=rewritten replacements=escaped replacements=ampersand replacements=backslashes formats=checked formats=unchecked formats=strings formats=strings-signed sysval=exit sysval=wait shell-dash=option shell-dash=command exit-status=error exit-status=modulo exit-after-error=fail exit-after-error=succeed line-numbers=call line-numbers=reading line-numbers=ahead sync-lines=tokens sync-lines=lines sync-lines=newlines option-order=in-order option-order=first option-order=files option-builtins=change option-builtins=keep missing-operand=go-on missing-operand=stop stdin-twice=read stdin-twice=fail fatal-warnings=status fatal-warnings=stop fatal-warnings=ignore nesting-limit=memory nesting-limit=small dollar-hash=comment dollar-hash=text word-start=ascii word-start=locale portability-warnings=off portability-warnings=on" -- "${cur}"))
                    return 0
                    ;;
                --check)
                    COMPREPLY=($(compgen -W "real gnu traditional posix sysv macos freebsd openbsd gnu-1.4.20 gnu-1.4.21 freebsd-g openbsd-g" -- "${cur}"))
                    return 0
                    ;;
                --fix)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --message-format)
                    COMPREPLY=($(compgen -W "human short json" -- "${cur}"))
                    return 0
                    ;;
                --allow)
                    COMPREPLY=($(compgen -W "bare-builtin bsd-builtin builtin-name builtin-test builtin-token capacity crash define-over-stack delimiter-start diversion-number dollar-brace dollar-hash dumpdef-format empty-call empty-delimiter empty-index error-status errprint-arguments eval-equals eval-extension eval-overflow eval-precedence eval-radix eval-shift eval-short-circuit eval-width excess-arguments exit-pending file-boundary format-conversion gnu-builtin include-directory incr-overflow line-number lone-argument long-delimiter macro-name maketemp mkstemp multi-digit-parameter multibyte-text negative-substr non-numeric option option-effect pattern-syntax platform-macro platform-test radix-digits redefined-in-call search-path self-definition shell-dash short-ifelse short-template sysval trace-scope translit-range translit-repeat undivert-current undivert-file wrap-arguments wrap-order apostrophe bad-name data-is-macro before-definition call-in-comment crossed-quote dnl-reach early-close expanded-name extra-brackets glued-dnl hash-is-text lost-brackets lost-diversion missing-comma misspelt-macro pushdef-leak space-before-arguments stray-comma stray-parameter stray-parenthesis stray-quote too-few-arguments too-many-arguments unclosed-quote undefined-macro unexpanded-macro unintended-string unknown-call unquoted-call unquoted-comma" -- "${cur}"))
                    return 0
                    ;;
                --explain)
                    COMPREPLY=($(compgen -W "bare-builtin bsd-builtin builtin-name builtin-test builtin-token capacity crash define-over-stack delimiter-start diversion-number dollar-brace dollar-hash dumpdef-format empty-call empty-delimiter empty-index error-status errprint-arguments eval-equals eval-extension eval-overflow eval-precedence eval-radix eval-shift eval-short-circuit eval-width excess-arguments exit-pending file-boundary format-conversion gnu-builtin include-directory incr-overflow line-number lone-argument long-delimiter macro-name maketemp mkstemp multi-digit-parameter multibyte-text negative-substr non-numeric option option-effect pattern-syntax platform-macro platform-test radix-digits redefined-in-call search-path self-definition shell-dash short-ifelse short-template sysval trace-scope translit-range translit-repeat undivert-current undivert-file wrap-arguments wrap-order apostrophe bad-name data-is-macro before-definition call-in-comment crossed-quote dnl-reach early-close expanded-name extra-brackets glued-dnl hash-is-text lost-brackets lost-diversion missing-comma misspelt-macro pushdef-leak space-before-arguments stray-comma stray-parameter stray-parenthesis stray-quote too-few-arguments too-many-arguments unclosed-quote undefined-macro unexpanded-macro unintended-string unknown-call unquoted-call unquoted-comma" -- "${cur}"))
                    return 0
                    ;;
                --compare)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --compare-timeout)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --warn-macro-sequence)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --nesting-limit)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -L)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --memory-limit)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --include-limit)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --expansion-limit)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --search-limit)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --why)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --why-line)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --timings)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                --trace)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -t)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --debug)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -d)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --debugfile)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                --arglength)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -l)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --generate)
                    COMPREPLY=($(compgen -W "man bash zsh fish" -- "${cur}"))
                    return 0
                    ;;
                --error-output)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                -o)
                    local oldifs
                    if [ -n "${IFS+x}" ]; then
                        oldifs="$IFS"
                    fi
                    IFS=$'\n'
                    COMPREPLY=($(compgen -f "${cur}"))
                    if [ -n "${oldifs+x}" ]; then
                        IFS="$oldifs"
                    fi
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o filenames
                    fi
                    return 0
                    ;;
                --hashsize)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -H)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                --diversions)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -N)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -B)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -S)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                -T)
                    COMPREPLY=("${cur}")
                    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
                        compopt -o nospace
                    fi
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
    esac
}

if [[ "${BASH_VERSINFO[0]}" -eq 4 && "${BASH_VERSINFO[1]}" -ge 4 || "${BASH_VERSINFO[0]}" -gt 4 ]]; then
    complete -F _m4 -o nosort -o bashdefault -o default m4
else
    complete -F _m4 -o bashdefault -o default m4
fi
