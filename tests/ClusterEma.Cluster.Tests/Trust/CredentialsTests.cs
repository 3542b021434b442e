using System.Runtime.Versioning;
using System.Text;
using ClusterEma.Cluster.Trust;

namespace ClusterEma.Cluster.Tests.Trust;

public sealed class CredentialsTests : IDisposable
{
    private readonly Scratch _ours = new();
    private readonly Scratch _theirs = new();

    public CredentialsTests()
    {
        Credentials.Create(_ours.Folder);
        Credentials.Create(_theirs.Folder);
    }

    public void Dispose()
    {
        _ours.Dispose();
        _theirs.Dispose();
    }

    [Fact]
    public void Only_the_own_certificate_and_token_are_accepted()
    {
        var (own, other) = (Credentials.Load(_ours.Folder), Credentials.Load(_theirs.Folder));

        Assert.True(own.Certificate.HasPrivateKey);
        Assert.True(own.Trusts(own.Certificate));
        Assert.False(own.Trusts(other.Certificate));
        Assert.False(own.Trusts(null));
        Assert.True(own.Accepts(own.Token));
        Assert.All([null, "", other.Token, own.Token[..^1], own.Token + "0"], token => Assert.False(own.Accepts(token)));
        Assert.DoesNotContain(own.Token, own.ToString());
    }

    [SkippableFact]
    [UnsupportedOSPlatform("windows")]
    public void Only_the_owner_can_read_the_secrets()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no file modes.");
        Assert.All(
            ["ca.key", "node.key", "token"],
            name => Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_ours.PathOf(name))));
    }

    [Fact]
    public async Task Of_many_callers_at_once_one_creates_and_all_load_the_same()
    {
        var folder = _ours.PathOf("new/deeper");
        using var start = new Barrier(8);

        var results = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Factory.StartNew(
            () =>
            {
                start.SignalAndWait();
                return (Created: Credentials.Create(folder), Credentials.Load(folder).Token);
            },
            TaskCreationOptions.LongRunning)));

        Assert.Single(results, result => result.Created);
        Assert.Single(results.DistinctBy(result => result.Token));
    }

    [Fact]
    public void A_client_needs_two_files_and_they_are_never_overwritten()
    {
        var node = Credentials.Load(_ours.Folder);
        Assert.False(Credentials.Create(_ours.Folder));
        File.Delete(_ours.PathOf("node.pem"));
        File.Delete(_ours.PathOf("node.key"));

        Assert.Contains("node.pem, node.key", Assert.Throws<InputException>(() => Credentials.Create(_ours.Folder)).Message);

        var client = Credentials.LoadClient(_ours.Folder);
        Assert.True(client.Trusts(node.Certificate));
        Assert.Equal(node.Token, client.Token);
    }

    [Fact]
    public void Files_saved_by_a_Windows_editor_load()
    {
        var token = Credentials.Load(_ours.Folder).Token;
        foreach (var path in Directory.GetFiles(_ours.Folder))
        {
            File.WriteAllText(path, File.ReadAllText(path).ReplaceLineEndings("\r\n"), Encoding.UTF8);
        }

        Assert.Equal(token, Credentials.Load(_ours.Folder).Token);
    }

    [Theory]
    [InlineData("ca.pem")]
    [InlineData("node.pem")]
    [InlineData("node.key")]
    [InlineData("token")]
    public void A_damaged_or_missing_file_is_named(string name)
    {
        foreach (var text in new[] { "", "not what belongs in this file", new string('a', 100_000) })
        {
            _ours.Write(name, text);
            AssertNames(name);
        }

        File.Delete(_ours.PathOf(name));
        AssertNames(name);
    }

    [Theory]
    [InlineData("node.pem")]
    [InlineData("node.key")]
    public void A_file_of_another_cluster_is_named(string name)
    {
        File.Copy(_theirs.PathOf(name), _ours.PathOf(name), overwrite: true);

        AssertNames(name);
    }

    [Fact]
    public void A_file_in_place_of_the_folder_is_named() =>
        Assert.Contains(_ours.PathOf("token"), Assert.Throws<InputException>(() => Credentials.Create(_ours.PathOf("token"))).Message);

    [Fact]
    public void Loopback_is_localhost_and_its_addresses_and_nothing_that_resembles_them()
    {
        Assert.All(
            ["localhost", "LocalHost", "127.0.0.1", "127.8.9.1", "::1", "[::1]", "::ffff:127.0.0.1"],
            host => Assert.True(Loopback.Is(host)));
        Assert.All(["", "0.0.0.0", "::", "10.0.0.1", "localhost.example", "127.0.0.1.example"], host => Assert.False(Loopback.Is(host)));
    }

    private void AssertNames(string name) =>
        Assert.StartsWith(_ours.PathOf(name), Assert.Throws<InputException>(() => Credentials.Load(_ours.Folder)).Message);
}
