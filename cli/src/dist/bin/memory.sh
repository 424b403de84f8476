# How much memory a rank may count on.

# The number of ranks on this machine. Slurm lists them node by node, as in 2,4(x3),1.
ranks_here() {
  local count=${OMPI_COMM_WORLD_LOCAL_SIZE:-${MPI_LOCALNRANKS:-${PALS_LOCAL_SIZE:-}}}
  local node=${SLURM_NODEID:-0} list=${SLURM_STEP_TASKS_PER_NODE:-1}, item
  while [ -z "$count" ] && [ -n "$list" ]; do
    item=${list%%,*} list=${list#*,}
    if [[ $item =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]]; then
      node=$((node - ${BASH_REMATCH[3]:-1}))
      if [ "$node" -lt 0 ]; then count=${BASH_REMATCH[1]}; fi
    fi
  done
  count=${count%%[!0-9]*}
  echo "${count:-1}"
}

# The tightest limit in bytes of this process's cgroup and those above it, if it is below the machine's memory.
# JDK 17 reads only the innermost, and Slurm sets its limit on the job's. The arguments are the mounts of proc and of the cgroups.
cgroup_limit() {
  local least total controllers group file limit
  { read -r _ total _ <"$1/meminfo"; } 2>/dev/null && [ -r "$1/self/cgroup" ] || return 0
  least=$((total * 1024))
  while IFS=: read -r _ controllers group; do
    case ,$controllers, in
      ,,) file=memory.max controllers= ;;
      *,memory,*) file=memory.limit_in_bytes controllers=/memory ;;
      *) continue ;;
    esac
    group=${group%/}/
    while [[ $group == */* ]]; do
      group=${group%/*}
      if { read -r limit <"$2$controllers$group/$file"; } 2>/dev/null && [[ $limit =~ ^[0-9]{1,18}$ ]] && [ "$limit" -lt "$least" ]; then
        least=$limit
      fi
    done
  done <"$1/self/cgroup"
  if [ "$least" -lt $((total * 1024)) ]; then echo "$least"; fi
}
