#!/usr/bin/env bash
# Runs `m2m simulate` or `m2m sweep` as a Slurm job array, then merges into FOLDER/results.csv.
# Submit again after a failure: finished shards are skipped. Choose the partition, account and time
# limit with SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT, and the cores a shard with CORES.
set -euo pipefail

if [ $# -lt 3 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 FOLDER SHARDS simulate|sweep [OPTION...]" >&2
    exit 2
fi
folder=$1 shards=$2
shift 2
m2m=$(command -v m2m) || { echo "$0: m2m is not on the PATH" >&2; exit 2; }
mkdir -p "$folder"

array=$(sbatch --parsable --job-name=m2m --array="0-$((shards - 1))" --cpus-per-task="${CORES:-1}" \
    --output="$folder/shard-%a.log" /dev/stdin "$folder" "$shards" "$m2m" "$@" <<'JOB'
#!/bin/sh
folder=$1 shards=$2
shift 2
exec "$@" --threads "$SLURM_CPUS_PER_TASK" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/shard-$SLURM_ARRAY_TASK_ID.json"
JOB
)

merge=$(sbatch --parsable --job-name=m2m-merge --dependency="afterok:${array%%;*}" \
    --kill-on-invalid-dep=yes --output="$folder/merge.log" /dev/stdin "$folder" "$m2m" <<'JOB'
#!/bin/sh
exec "$2" merge "$1"/shard-*.json --format csv --out "$1/results.csv"
JOB
)
echo "Submitted the array as job $array and the merge as job $merge."
