#!/bin/sh
# Puts the bundle that this file lies in into the user's menu of applications.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/layout-gui.desktop"
    printf 'Exec="%s/layout-gui" %%f\nIcon=%s/layout-gui.svg\n' "$here" "$here"
} > "$menu/layout-gui.desktop"
echo "Added $menu/layout-gui.desktop"
