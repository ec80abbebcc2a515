#!/usr/bin/env bash
# Runs `m2m simulate` or `m2m sweep` as a Slurm job array, then merges into FOLDER/results.csv.
# Submit again after a failure: finished shards are skipped. Choose the partition, account and time
# limit with SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT, the cores of a task with CORES,
# the memory of a core with MEMORY (as in 8G), and the most tasks in the array with TASKS.
set -euo pipefail

refuse() {
    echo "$0: $*" >&2
    exit 2
}
is_count() { [[ $1 =~ ^[1-9][0-9]{0,8}$ ]]; }

if [ $# -lt 3 ] || ! is_count "$2" || ! [[ $3 =~ ^(simulate|sweep)$ ]]; then
    echo "usage: $0 FOLDER SHARDS simulate|sweep [OPTION...]" >&2
    exit 2
fi
folder=$1 shards=$2 cores=${CORES:-1} tasks=${TASKS:-1000}
shift 2
is_count "$cores" || refuse "CORES must be a whole number above 0"
is_count "$tasks" || refuse "TASKS must be a whole number above 0"
m2m=$(command -v m2m) || refuse "m2m is not on the PATH"
[ -n "$folder" ] || refuse "FOLDER is empty"
[[ $folder == /* ]] || folder=$PWD/$folder
[[ $folder != *\\* ]] || refuse "Slurm cannot write logs to $folder: the path has a backslash"

mkdir -p "$folder"
"$m2m" "$@" --threads "$cores" --shard "0/$shards" --out "$folder" --dry-run

# A run that is still queued has no shard yet to give it away, but would write results.csv later.
record=$folder/submitted command=$(printf '%q ' "$shards" "$@")
if [ -f "$record" ] && [ "$(tail -n +2 "$record")" != "$command" ]; then
    queued=$(squeue --noheader --user="$(id -u)" --name=m2m,m2m-merge --format=%F)
    read -r -a earlier <"$record"
    for job in "${earlier[@]}"; do
        if grep -qxF "$job" <<<"$queued"; then
            refuse "job $job is still to write another run to $folder; scancel it, or choose another folder"
        fi
    done
fi

config=$(scontrol show config) || config=
# Keeps the array within a limit of the site's, or within one part in $2 of it.
heed() {
    if [[ $config =~ $1\ *=\ *([0-9]+) ]]; then
        local most=$((BASH_REMATCH[1] / $2))
        tasks=$((most >= 1 && most < tasks ? most : tasks))
    fi
}
heed MaxArraySize 1
heed max_array_tasks 1
# Every task counts as a job, and others need the queue too.
heed MaxJobCount 2
tasks=$((shards < tasks ? shards : tasks))

# Slurm rejects a request for more than any node has, and a node of unstated memory has 1 MiB.
memory=${MEMORY:-}
if [ -z "$memory${SBATCH_MEM_PER_CPU:-}${SBATCH_MEM_PER_NODE:-}" ]; then
    largest=$(sinfo --noheader --exact --format=%m ${SBATCH_PARTITION:+"--partition=$SBATCH_PARTITION"} |
        sort -n | tail -n 1) || largest=
    if ! is_count "$largest" || ((largest / cores >= 2048)); then
        memory=2G
    elif ((largest / cores > 1)); then
        memory=$((largest / cores))M
    fi
fi

# In the name of a log, Slurm reads % as the start of a pattern.
logs=${folder//%/%%}

array=$(sbatch --parsable --job-name=m2m --array="0-$((tasks - 1))" --cpus-per-task="$cores" \
    ${memory:+"--mem-per-cpu=$memory"} --output="$logs/shard-%a.log" \
    /dev/stdin "$folder" "$shards" "$tasks" "$m2m" "$@" <<'JOB'
#!/bin/sh
folder=$1 shards=$2 tasks=$3 shard=$SLURM_ARRAY_TASK_ID status=0
shift 3
while [ "$shard" -lt "$shards" ]; do
    "$@" --threads "$SLURM_CPUS_PER_TASK" --shard "$shard/$shards" --out "$folder" || status=$?
    shard=$((shard + tasks))
done
exit "$status"
JOB
)
array=${array%%;*}
printf '%s\n' "$array" "$command" >"$record"

# From here on, a results.csv can only be this run's.
if [ -e "$folder/results.csv" ]; then mv -f "$folder/results.csv" "$folder/results.csv.old"; fi

merge=$(sbatch --parsable --job-name=m2m-merge --dependency="afterok:$array" \
    --kill-on-invalid-dep=yes ${memory:+"--mem-per-cpu=$memory"} --output="$logs/merge.log" \
    /dev/stdin "$folder" "$m2m" <<'JOB'
#!/bin/sh
exec "$2" merge "$1" --format csv --out "$1/results.csv"
JOB
)
merge=${merge%%;*}
printf '%s\n' "$array $merge" "$command" >"$record"
echo "Submitted the array as job $array and the merge as job $merge."
