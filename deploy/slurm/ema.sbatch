#!/bin/bash
# Solves one problem on a cluster that lives as long as the job. See docs/deployment.md.
#
#   sbatch --ntasks=8 --cpus-per-task=16 --time=4:00:00 ema.sbatch PROBLEM [OPTIONS OF ema run]
#
#   EMA_JOB_FOLDER     Holds the store, the result and the logs. All hosts must see it. Default: ema-JOBID.
#   EMA_REQUEUES       How often the job may be requeued to go on past its time limit. Default: 5.
#   EMA_START_SECONDS  How long the nodes may take to come up. Default: 300.
#
#SBATCH --job-name=ema
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@90
#
# shellcheck disable=SC2317,SC2329 # It takes what only srun and the traps call for unreachable.
set -euo pipefail

say() { printf 'ema.sbatch: %s\n' "$*" >&2; }

fail() {
  say "$2"
  exit "$1"
}

# Each task runs this: one node, until its standard input ends. The first task's node is also the coordinator. That task prints
# "coordinator ADDRESS URL TASKS", and the others read ADDRESS. A task whose node has ended by itself prints "ended".
task() {
  local store=$1 log=$2/node-$SLURM_PROCID.log host=127.0.0.1 bind=127.0.0.1 announce='' node='' role neighbours port join _
  trap 'kill $node 2>/dev/null; wait; exit' TERM
  IFS=, read -ra neighbours <<<"$SLURM_GTIDS"
  local threads=${SLURM_CPUS_PER_TASK:-$((SLURM_CPUS_ON_NODE / ${#neighbours[@]}))}
  if ((SLURM_JOB_NUM_NODES > 1)); then
    host=$(hostname) bind=0.0.0.0
  fi
  if ((SLURM_PROCID == 0)); then
    role=(--store "$store") announce=yes
  else
    read -r join || return 0
    role=(--join "$join")
  fi

  # Only listening shows that a port is free. These lie below the ones that Linux gives to outgoing connections.
  for _ in {1..20}; do
    port=$((20000 + RANDOM % 6000 * 2))
    ema node --host "$host" --bind "$bind" --port "$port" --http $((port + 1)) --threads $((threads > 0 ? threads : 1)) \
      --allow-code "${role[@]}" </dev/null >"$log" 2>&1 &
    node=$!
    while kill -0 "$node" 2>/dev/null; do
      if [[ $announce ]] && grep -qs ' is up' "$log"; then
        echo "coordinator $host:$port https://$host:$((port + 1)) $SLURM_NTASKS"
        announce=
      fi
      # A status above 128 means that the time has passed, and any other failure that the input has ended.
      if ! { read -r -t 0.5 _ || (($? > 128)); }; then
        kill "$node"
        wait "$node"
        return 0
      fi
    done
    grep -qE '^ema: .*Cannot (listen|serve HTTP) on .* in use' "$log" || break
  done
  say "The node of task $SLURM_PROCID on $(hostname) has ended. $log ends with:"$'\n'"$(tail -n 5 "$log")"
  echo ended
}

# Keeps the options that also apply to `ema resume`. The others are stored with the run.
read_options() {
  while (($#)); do
    case $1 in
      --store | --store=* | --cluster | --cluster=* | --credentials | --credentials=* | --detach)
        fail 2 "${1%%=*} cannot be used: the job has its own cluster and store, and they end with it."
        ;;
      --json) resume_options+=("$1") result=result.json ;;
      --report) resume_options+=("${@:1:2}") ;;
      --report=*) resume_options+=("$1") ;;
    esac
    shift
  done
}

# File locks may not reach other hosts, so Slurm is asked who else uses the folder. Of two jobs that start at once, the later sees the
# other's logs.
claim_folder() {
  local other active
  mkdir -p "$logs"
  for other in "$folder"/logs/*; do
    other=${other##*/} other=${other%.*}
    [[ $other != "$SLURM_JOB_ID" ]] || continue
    active=${active-$(squeue --noheader --all --states=RUNNING,SUSPENDED,STOPPED,COMPLETING --format=%A)}
    if grep -qxF -- "$other" <<<"$active"; then
      rmdir "$logs"
      fail 2 "Job $other is using $folder. Wait for it, or name another EMA_JOB_FOLDER."
    fi
  done
  # On some network file systems this file ties the store to the host of the last coordinator. See docs/store.md.
  rm -f "$folder/runs.db-machine"
}

start_nodes() {
  # Some versions of srun do not take --cpus-per-task from the job. Without it, a host's tasks share all of the job's CPUs there.
  local cpus=--cpu-bind=none
  [[ -z ${SLURM_CPUS_PER_TASK-} ]] || cpus=--cpus-per-task=$SLURM_CPUS_PER_TASK
  # Other hosts have no copy of this script, so the functions travel as text.
  coproc tasks {
    exec srun "$cpus" --export=ALL --input=all --kill-on-bad-exit=0 --wait=0 \
      bash -c "$(declare -f say task); task \"\$@\"" ema-task "$folder/runs.db" "$logs"
  }
  step=$!
  # Bash closes its own two descriptors as soon as srun ends, and these copies stay.
  local output=${tasks[0]} input=${tasks[1]}
  exec {from_tasks}<&"$output" {to_tasks}>&"$input" {input}>&-
}

await_nodes() {
  local deadline=$((SECONDS + start_seconds)) wanted='' up=0 word address url count
  until [[ $wanted ]] && ((up >= wanted)); do
    ((SECONDS < deadline)) || fail 1 "Only $up of ${wanted:-the} nodes were up after $start_seconds s. Their logs are in $logs."
    if read -r -t 0 -u "$from_tasks"; then
      read -r -u "$from_tasks" word address url count || fail 1 "srun ended before the nodes were up."
      case $word in
        coordinator)
          export EMA_CLUSTER=$url
          wanted=$count
          echo "$address" >&"$to_tasks"
          ;;
        ended) fail 1 "A node could not start." ;;
      esac
    elif sleep 1 && [[ $wanted ]]; then
      up=$(ema status | awk '$2 == "up" { up++ } END { print up + 0 }') || up=0
    fi
  done
  say "$up of $wanted nodes are up, at $EMA_CLUSTER with the credentials in $EMA_CREDENTIALS."
}

# In the background, because bash holds a trap back until a command in the foreground has ended.
start_client() {
  local id
  id=$(ema runs --limit 1 | awk 'NR == 2 { print $1 }')
  if [[ -z $id ]]; then
    printf '%s\n' "$@" >"$folder/arguments"
    ema run "$@" >"$logs/output" &
  elif printf '%s\n' "$@" | cmp -s - "$folder/arguments"; then
    say "Going on with run $id."
    ema resume "$id" ${resume_options[@]+"${resume_options[@]}"} >"$logs/output" &
  else
    fail 2 "$folder holds run $id, which has other arguments: $(paste -sd ' ' "$folder/arguments"). Repeat those, or name another folder."
  fi
  client=$!
}

stop_nodes() {
  local deadline=$((SECONDS + 30))
  [[ -z $to_tasks ]] || exec {to_tasks}>&-
  while kill -0 "$step" 2>/dev/null; do
    ((SECONDS < deadline)) || kill "$step"
    sleep 0.2
  done
}

requeue() {
  # One of an array's jobs has the id of the whole array.
  local job=$SLURM_JOB_ID
  [[ -z ${SLURM_ARRAY_JOB_ID-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  ((restarts < requeues)) && scontrol requeue "$job" && say "The time limit is near, so the job is requeued."
}

finish() {
  local code=$?
  set +e
  trap '' TERM INT HUP USR1 PIPE
  if [[ $client ]]; then
    # SIGTERM stops the run so that it can be resumed, and prints its best point so far.
    kill "$client" 2>/dev/null
    wait "$client"
    code=$?
    [[ $code == [023] ]] || code=130
  fi
  if [[ -s $logs/output ]]; then
    cat "$logs/output"
    mv "$logs/output" "$folder/$result" || code=1
  fi
  rm -rf "$logs/output" "$logs/credentials"
  [[ -z $step ]] || stop_nodes
  if ((code == 130)) && ! { [[ $out_of_time ]] && requeue; }; then
    say "The run is unfinished. A job with the same arguments and EMA_JOB_FOLDER=$(printf %q "$folder") goes on with it."
  fi
  exit "$code"
}

[[ ${SLURM_JOB_ID-} && $# -gt 0 ]] || fail 2 "Usage: sbatch [OPTIONS OF sbatch] ema.sbatch PROBLEM [OPTIONS OF ema run]"
command -v ema >/dev/null || fail 2 "ema is not on the PATH."
requeues=${EMA_REQUEUES:-5} start_seconds=${EMA_START_SECONDS:-300} restarts=${SLURM_RESTART_COUNT:-0}
[[ $requeues =~ ^(0|[1-9][0-9]*)$ ]] || fail 2 "EMA_REQUEUES is '$requeues', which is not a whole number."
[[ $start_seconds =~ ^[1-9][0-9]*$ ]] || fail 2 "EMA_START_SECONDS is '$start_seconds', which is not a positive whole number."
resume_options=() result=result.txt
read_options "$@"

folder=${EMA_JOB_FOLDER:-ema-$SLURM_JOB_ID}
[[ $folder == /* ]] || folder=$PWD/$folder
logs=$folder/logs/$SLURM_JOB_ID.$restarts
claim_folder

client='' step='' to_tasks='' out_of_time=''
trap finish EXIT
trap 'out_of_time=yes; exit 130' USR1
trap 'exit 130' TERM INT HUP

export EMA_CREDENTIALS=$logs/credentials
mkdir -m 700 "$EMA_CREDENTIALS"
ema credentials "$EMA_CREDENTIALS" >/dev/null
start_nodes
await_nodes
start_client "$@"
code=0
wait "$client" || code=$?
client=''
exit $code
