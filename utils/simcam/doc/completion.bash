# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
#
# Completion for simcam. Commands, options and their choices are read from its help.

_simcam_shipped() {
	local root file
	root=$(eval "$("$1" env 2>/dev/null)" && echo "${SIMCAM_DATA_ROOT-}")
	for file in "$root/$2"/*.yaml; do
		[[ ! -e $file ]] || basename "$file" .yaml
	done
}

_simcam_values() {
	case $3 in
	--scene | scene) _simcam_shipped "$1" data/scenes ;;
	--config) _simcam_shipped "$1" data/configurations && _simcam_shipped "$1" data/cameras ;;
	--camera | -c | calibrate) _simcam_shipped "$1" data/cameras ;;
	--tuning) _simcam_shipped "$1" tuning ;;
	ctl) "$1" ctl --help | sed -n '/^Commands:/,/^$/s/^  \([a-z][a-z, ]*\).*/\1/p' |
		sed -e 's/, /\n/' | cut -d ' ' -f 1 ;;
	--*) "$1" "$2" --help 2>/dev/null | sed -n "s/^  $3 \([a-z|]*\) .*/\1/p" | tr '|' '\n' ;;
	esac
}

_simcam() {
	local simcam=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]} words i

	for ((i = 2; i < COMP_CWORD; i++)); do
		if [[ $command == run && ${COMP_WORDS[i]} == -- ]]; then
			! declare -F _command_offset >/dev/null || _command_offset $((i + 1))
			return
		fi
	done

	if ((COMP_CWORD == 1)); then
		words="--help --version $("$simcam" --help | sed -n 's/^  \([a-z]*\)   *[A-Z].*/\1/p')"
	elif [[ $current == -* ]]; then
		words="--help $("$simcam" "$command" --help 2>/dev/null |
			sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')"
	else
		words=$(_simcam_values "$simcam" "$command" "$previous")
	fi

	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# Where nothing matches, the shell offers files.
complete -o default -F _simcam simcam
