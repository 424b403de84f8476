# Waits until no other shell holds the lock of this name, and holds it until this shell ends.
wait_for_turn() {
  if [ ! -w "$(dirname "$1")" ]; then return 0; fi
  # A shared file system locks only a file that is open for writing, and some lock none.
  if command -v flock >/dev/null && exec 9>>"$1" && flock 9 2>/dev/null; then return 0; fi
  until mkdir "$1.held" 2>/dev/null; do
    # No build takes ten minutes, so such a lock was left by one that was killed.
    find "$1.held" -maxdepth 0 -mmin +10 -exec rmdir {} \; 2>/dev/null || true
    sleep 1
  done
  held=$1.held
  trap 'rmdir "$held"' EXIT
}
