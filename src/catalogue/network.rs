//! Tells whether a folder is on a network file system, where a write-ahead log is not safe.

use std::path::Path;

const NETWORK_TYPES: [&str; 14] = [
    "nfs",
    "nfs4",
    "cifs",
    "smb3",
    "afs",
    "9p",
    "ceph",
    "lustre",
    "gpfs",
    "beegfs",
    "panfs",
    "vboxsf",
    "fuse.sshfs",
    "fuse.glusterfs",
];

/// Only Linux lists its mounts in a file. Elsewhere the answer is no.
pub(super) fn is_remote(folder: &Path) -> bool {
    match (std::fs::read("/proc/self/mounts"), folder.canonicalize()) {
        (Ok(mounts), Ok(folder)) => is_remote_among(&String::from_utf8_lossy(&mounts), &folder),
        _ => false,
    }
}

/// Of the mounts above a folder the deepest counts, and the last of equals.
fn is_remote_among(mounts: &str, folder: &Path) -> bool {
    let above = mounts.lines().filter_map(|line| {
        let mut words = line.split(' ').skip(1);
        let (point, kind) = (words.next()?.replace("\\040", " "), words.next()?);
        folder.starts_with(&point).then_some((point.len(), kind))
    });
    above.max_by_key(|&(depth, _)| depth).is_some_and(|(_, kind)| NETWORK_TYPES.contains(&kind))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_mount_decides() {
        let mounts = "disk / ext4 rw 0 0\nauto /home autofs rw 0 0\nserver:/ /home nfs4 rw 0 0\n\
                      tmpfs /home/a/fast tmpfs rw 0 0\n//server/a /mnt/my\\040share cifs rw 0 0";
        let folders = ["/home/a", "/mnt/my share/b", "/home/a/fast/b", "/homely", "/"];
        let remote = folders.map(|folder| is_remote_among(mounts, Path::new(folder)));
        assert_eq!(remote, [true, true, false, false, false]);
    }
}
