using System.Runtime.InteropServices;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>
/// One instance of a service, with its own network, host name, process ids and root. The root holds this machine's /usr and /etc in
/// place of a base image, and the service's volumes.
/// </summary>
internal sealed class Container(string name, ComposeService service, Network network, Scratch scratch, string program) : IDisposable
{
    private const string Enter = """
        hostname "$1"; files=$2; shift 2
        mount -t tmpfs -o mode=755 root "$files/root"; cd "$files/root"
        share() { mkdir -p ".$2"; mount --bind -o "$3" "$1" ".$2"; }
        for folder in /usr /etc /bin /sbin /lib /lib64; do if [ -e $folder ]; then share $folder $folder ro; fi; done
        while [ "$1" != -- ]; do share "$1" "$2" "$3"; shift 3; done; shift
        mkdir -p dev proc; mkdir -p -m 1777 tmp var/run/postgresql
        mount --rbind /dev dev; mount -t tmpfs shm dev/shm; mount -t proc proc proc; mount --bind "$files/hosts" etc/hosts
        exec chroot . env -i HOME=/tmp DOTNET_ROOT=/dotnet "$@"
        """;

    // What the postgres image documents for these variables.
    private const string PostgresEntrypoint = """
        data=/var/lib/postgresql/data
        password=$(cat "$POSTGRES_PASSWORD_FILE")
        as_postgres="setpriv --reuid postgres --regid postgres --clear-groups --pdeathsig keep"
        if [ ! -s $data/PG_VERSION ]; then
          install --directory --owner postgres --mode 700 $data
          echo "$password" > /tmp/password
          $as_postgres initdb -D $data --username "$POSTGRES_USER" --pwfile /tmp/password --no-sync -E UTF8
          echo "host all all all scram-sha-256" >> $data/pg_hba.conf
          echo "CREATE DATABASE $POSTGRES_DB" | $as_postgres postgres --single -D $data postgres
        fi
        exec $as_postgres postgres -D $data -c 'listen_addresses=*' -c port=5432
        """;

    private RunningProcess? _process;

    public string Name => name;

    public ComposeService Service => service;

    public RunningProcess Process => _process ?? throw new InvalidOperationException($"{name} has not been started.");

    public string Log => _process?.Output + _process?.Errors;

    private bool IsPostgres => service.Image.StartsWith("postgres:", StringComparison.Ordinal);

    private IEnumerable<string[]> Mounts =>
        service.Volumes.Select(volume => volume.Split(':')).Select(parts => new[] { scratch.PathOf(parts[0]), parts[1], parts[2] });

    public async Task StartAsync()
    {
        foreach (var mount in Mounts.Where(mount => !Directory.Exists(mount[0])))
        {
            await Tools.RunAsync(["install", .. (IsPostgres ? null : Dockerfile.OptionsOfFolder(mount[1])) ?? ["--directory"], mount[0]]);
        }

        _process?.Dispose();
        string[] entrypoint = service.Entrypoint ?? (IsPostgres ? ["sh", "-euc", PostgresEntrypoint] : Dockerfile.Entrypoint);
        _process = Tools.Start(Inside([.. entrypoint, .. service.Arguments]));
    }

    public async Task<bool> IsHealthyAsync() => (await Tools.TryAsync(Inside(service.HealthCommand))).ExitCode == 0;

    public Task HealthyAsync() => Process.UntilAsync(async () =>
    {
        await Task.Delay(400);
        return await IsHealthyAsync();
    });

    /// <summary>The command line that runs <paramref name="line"/> with the service's user, environment, volumes and network.</summary>
    public string[] Inside(params string[] line)
    {
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        string[] image = IsPostgres ? [] : [program, Dockerfile.ProgramFolder, "ro", dotnet, "/dotnet", "ro"];
        string[] user = IsPostgres ? [$"PATH={PostgresServer.Binaries}:/usr/bin:/bin"] :
        [
            .. Dockerfile.Environment, "setpriv", "--reuid", Dockerfile.User, "--regid", Dockerfile.User, "--clear-groups",
            "--no-new-privs", "--bounding-set", "-all", "--pdeathsig", "keep",
        ];
        return
        [
            .. network.Inside(name), "unshare", "--mount", "--uts", "--ipc", "--pid", "--kill-child", "sh", "-euc", Enter, "sh", name,
            scratch.Folder, .. image, .. Mounts.SelectMany(mount => mount), "--",
            .. service.Environment.Select(variable => $"{variable.Key}={variable.Value}"), .. user, .. line,
        ];
    }

    public void Dispose() => _process?.Dispose();
}
