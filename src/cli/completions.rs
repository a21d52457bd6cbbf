//! `apkiln completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::console::Console;
use crate::diagnostic::Reported;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  apkiln completions bash > ~/.local/share/bash-completion/completions/apkiln
  apkiln completions zsh > \"${fpath[1]}/_apkiln\"
  apkiln completions fish > ~/.config/fish/completions/apkiln.fish")]
pub(super) struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Arguments::command(), "apkiln", &mut script);
        console.print(script)
    }
}
