#!/usr/bin/env bash
# Rehearses the GPU kit's report on the emulated device, and with programs that lie, crash and hang.
# The argument is the folder of the built programs.
set -euo pipefail
bin=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "line $LINENO fails, after:" && cat "$work/printed"' ERR
cd "$work"
mkdir -p kit/bin kit/workcells/problems
cp "$root"/bench/problems/{{hole_open,hole_shut,cage_panda,scara_wire}.yaml,scara.urdf} kit/workcells/problems

# Puts a shell script in place of one of the kit's programs.
program() {
  printf '#!/usr/bin/env bash\n%s\n' "$2" >"kit/bin/$1"
  chmod +x "kit/bin/$1"
}
report=("$bin/clearway_gpu_report" --kit kit --largest-batch 256)
exits_with() {
  local status=0
  "${report[@]}" "${@:2}" >printed 2>&1 || status=$?
  ((status == $1))
}
summary_has() { sed -n '/^## Summary/,$p' printed | grep -q -E "$1"; }

program clearway "exec '$bin/clearway_emulated' \"\$@\""
program clearway_gpu_bench "exec '$bin/clearway_emulated_bench' \"\$1\" 0.01 \"\$3\""
exits_with 0 main timings
cmp printed gpu-report/report.txt
grep -q -e '--backend cuda' gpu-report/log.txt
summary_has '^main: 4 ok, 0 failed, 2 skipped'
summary_has "skipped plan cage_panda and 1 more: the kit was built without the workcells' data"
for row in {build,cells,crossings},gpu {cells,crossings},gpu_no_copies \
  frame{,_with_ignore},{one_core,all_cores,gpu_no_copies,gpu_graph} \
  robot_{states,motions,motions_contacts,distances},{one_core,all_cores,gpu,gpu_no_copies,gpu_graph} \
  {positions,segments,cubics}{,_contacts}{,_float},{one_core,all_cores,gpu,gpu_pinned,gpu_no_copies,gpu_graph}; do
  grep -q ",$row," gpu-report/timings.csv
done

# A wrong "free" fails its step, and so does a crash. The report goes on.
program clearway "[[ \$1 != plan ]] || kill -SEGV \$\$
  '$bin/clearway_emulated' \"\$@\" | sed 's/\"blocked\"/\"free\"/'"
program clearway_gpu_tests "case \$1 in
  --gtest_list_tests) printf 'Suite.\n  Crashes\n  Passes\n  IsMissing\n' ;;
  *Crashes) kill -ABRT \$\$ ;;
  *Passes) echo '[  PASSED  ] 1 test.' ;;
  *) echo '[  PASSED  ] 0 tests.' ;;
esac"
exits_with 1 main tests --problem hole_open
summary_has 'FAILED  plan hole_open: it dies of'
summary_has 'FAILED  check hole_open: [0-9]+ queries are WRONGLY FREE'
summary_has '^tests: 2 ok, 2 failed'
[[ $(tail -n 1 printed) == 'The report has FAILURES.' ]]

# A step that hangs leaves time for the later parts.
program clearway "[[ \$1 == info ]] || { touch hangs; sleep 1000; }
  exec '$bin/clearway_emulated' \"\$@\""
exits_with 1 main tests --problem hole_open --seconds 5
summary_has 'FAILED  plan hole_open'
grep -q '^## tests' printed

# What it has is on disk at once, and it still sums up when it is cut off.
rm -rf hangs gpu-report
"${report[@]}" >printed &
until [[ -e hangs ]]; do
  kill -0 $!
  sleep 0.05
done
grep -q '^## main' gpu-report/report.txt
kill -TERM $!
if wait $!; then false; fi
summary_has '^system: 1 ok'
[[ $(tail -n 1 gpu-report/report.txt) == 'The report was CUT OFF.' ]]

program clearway "CUDA_VISIBLE_DEVICES= exec '$bin/clearway' \"\$@\""
exits_with 1 main sanitizer --problem hole_open
summary_has '^main: 2 ok, 0 failed'
summary_has '^There is no GPU'

exits_with 2 --problem absent
grep -q 'absent: there is no such problem' printed
exits_with 2 --problem kit
grep -q 'kit: there is no such problem' printed
