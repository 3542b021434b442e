using ClusterEma.Cluster.Trust;

namespace ClusterEma.EndToEnd.Tests.Faults;

[Collection(FaultSuite.Name)]
public sealed class RefusalTests
{
    [SkippableFact]
    public Task Strangers_hear_why_they_are_refused_and_the_cluster_works_on() => Search.Chatty(2000).SurvivesAsync(async search =>
    {
        FaultSuite.RequireSignals();
        using var scratch = new Scratch();
        var (ours, theirs) = (scratch.PathOf("ours"), scratch.PathOf("theirs"));
        Assert.All(await Task.WhenAll(Ema.RunAsync("credentials", ours), Ema.RunAsync("credentials", theirs)), made => made.Says(0));
        using var member = new TestNode { CredentialsFolder = ours };
        using var plaintext = new TestNode();
        using var foreign = new TestNode { CredentialsFolder = theirs };
        using var otherBuild = new TestNode { CredentialsFolder = ours, Launcher = Ema.With("EMA_BUILD_TAG", "simulator 2") };
        var wrongToken = Directory.CreateDirectory(scratch.PathOf("wrong")).FullName;
        File.Copy(Path.Combine(ours, "ca.pem"), Path.Combine(wrongToken, "ca.pem"));
        File.Copy(Path.Combine(theirs, "token"), Path.Combine(wrongToken, "token"));
        await member.StartAsync("--threads", "1");

        Array.ForEach([plaintext, foreign, otherBuild], node => node.Launch("--join", member.Address));

        (await plaintext.Process.EndAsync()).Says(2, $"{member.Address} needs credentials");
        (await foreign.Process.EndAsync()).Says(2, $"{member.Address} has a certificate of another authority");
        (await otherBuild.Process.EndAsync()).Says(2, "The cluster runs build", "install one build everywhere");
        (await Ema.RunAsync([.. search.Line, "--cluster", member.Url, "--credentials", wrongToken])).Says(1, "refuses the token");
        var outcome = await Ema.RunAsync([.. search.Line, "--cluster", member.Url, "--credentials", ours]);
        Assert.DoesNotContain("joins again", member.Process.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain(Credentials.LoadClient(theirs).Token, member.Process.Errors, StringComparison.Ordinal);
        return outcome;
    });
}
