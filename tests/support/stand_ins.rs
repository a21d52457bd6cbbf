//! Shell scripts that stand in for adb, the NDK and a cross-compiling Cargo, and record how they are called.

use std::os::unix::fs::PermissionsExt;

use super::Sandbox;

impl Sandbox {
    /// Writes a program.
    pub fn script(&self, relative: &str, body: &str) -> &Self {
        // Another test's child could inherit this process's handle of the file, which could then not be run.
        let draft = format!("{relative}.text");
        self.write(&draft, format!("#!/bin/sh\n{body}\n"));
        std::fs::set_permissions(self.path(&draft), PermissionsExt::from_mode(0o755)).unwrap();
        super::run(self.command("cp").args([&draft, relative])).succeeds();
        self
    }

    /// An adb in `sdk/` that lists `devices`, and answers an install with `installed`. It logs each call to
    /// `adb.log`, and to `shell.log` the words that a device's shell would make of a command. Its logcat refuses
    /// each word that is a line of the file `unknown`.
    pub fn adb(&self, devices: &str, installed: &str) -> &Self {
        self.write("devices", format!("List of devices attached\n{devices}\n")).write("installed", installed);
        self.script(
            "sdk/platform-tools/adb",
            r#"echo "$*" >> "$HOME/adb.log"
            [ "$1" = devices ] && exec cat "$HOME/devices"
            shift 2
            case "$1 $2" in
            install*) cat "$HOME/installed"; grep -q Success "$HOME/installed" ;;
            "shell getprop") echo x86_64,arm64-v8a ;;
            "shell pm") echo "package:$6.other uid:10001"; echo "package:$6 uid:10002" ;;
            "shell pidof") echo 4321 ;;
            "shell logcat" | logcat*) for flag; do grep -qsxe "$flag" "$HOME/unknown" && exit 1; done; true ;;
            shell*) shift; sh -c "printf '%s\n' $*" >> "$HOME/shell.log" ;;
            esac"#,
        )
    }
}
