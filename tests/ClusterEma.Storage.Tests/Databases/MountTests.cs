using ClusterEma.Storage.Databases;

namespace ClusterEma.Storage.Tests.Databases;

public sealed class MountTests
{
    private static readonly string[] Table =
    [
        "21 27 0:20 / /home rw shared:5 - autofs systemd-1 rw,fd=5",
        "27 1 254:0 / / rw - ext4 /dev/vda rw",
        "30 21 0:30 / /home rw shared:6 master:2 - nfs4 files:/home rw,vers=4.2,local_lock=none",
        "31 30 0:31 / /home/me/fast rw - tmpfs  rw",
        @"32 27 0:32 / /mnt/my\040share rw - cifs //files/share rw",
        "33 27 0:33 / /data/hidden rw - xfs /dev/vdb rw",
        "34 27 0:34 / /data rw - ceph a:/ rw",
        "35 27 0:30 /me/runs.db /app/runs.db rw - nfs files:/home rw",
    ];

    [Theory]
    [InlineData("/home/me/runs.db", "nfs4")]
    [InlineData("/homework/runs.db", "ext4")]
    [InlineData("/home/me/fast/runs.db", "tmpfs")]
    [InlineData("/mnt/my share/runs.db", "cifs")]
    [InlineData("/data/hidden/runs.db", "ceph")]
    [InlineData("/app/runs.db", "nfs")]
    public void A_path_is_on_the_mount_that_is_visible_there(string path, string type)
    {
        Assert.Equal(type, Mount.Find(Table, path)?.Type);
        Assert.Equal(type, Mount.Find(Table.Reverse(), path)?.Type);
    }

    [Theory]
    [InlineData("ext4 /dev/vda rw", "Local")]
    [InlineData("overlay overlay rw,lowerdir=/a:/b", "Local")]
    [InlineData("zfs pool/home rw", "Local")]
    [InlineData("bcachefs /dev/sda:/dev/sdb rw", "Local")]
    [InlineData("fuseblk /dev/sda1 rw", "Local")]
    [InlineData("nfs4 files:/home rw,local_lock=none", "Network")]
    [InlineData("nfs files:/home rw,local_lock=flock", "Network")]
    [InlineData("cifs //files/home rw", "Network")]
    [InlineData("lustre 10.0.0.1@tcp:/fs rw,flock", "Network")]
    [InlineData("virtiofs host rw", "Network")]
    [InlineData("nfs files:/home rw,nolock,local_lock=all", "NetworkWithLocalLocks")]
    [InlineData("nfs4 files:/home rw,local_lock=posix", "NetworkWithLocalLocks")]
    [InlineData("cifs //files/home rw,nobrl", "NetworkWithLocalLocks")]
    [InlineData("lustre 10.0.0.1@tcp:/fs rw,localflock", "NetworkWithLocalLocks")]
    [InlineData("fuse.rclone bucket: rw", "NetworkWithLocalLocks")]
    [InlineData("unheardof files:/home rw", "NetworkWithLocalLocks")]
    public void The_type_and_options_tell_what_machines_share(string mount, string sharing) =>
        Assert.Equal(sharing, $"{Mount.Find([$"1 1 0:1 / / rw - {mount}"], "/runs.db")?.Sharing}");
}
