# Completion for Trunkline's commands, which work out the candidates themselves.
function __trunkline_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct | string unescape)
    set -l lines ($words[1] --complete $words[2..] "$typed" 2>/dev/null)
    if test "$lines[1]" = files
        __fish_complete_path "$typed"
    else
        string join \n -- $lines[2..]
    end
end

for command in netgen nettopo netpath netsolve netblock netsim netreport
    complete -c $command -e
    complete -c $command -f -a '(__trunkline_complete)'
end
