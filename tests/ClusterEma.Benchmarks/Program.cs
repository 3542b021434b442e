using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using ClusterEma.Benchmarks;
using ClusterEma.Benchmarks.Comparison;
using ClusterEma.Benchmarks.Quality;
using Perfolizer.Horology;

if (args is ["--formula-ratios"])
{
    FormulaBenchmarks.PrintInterleaved();
    return 0;
}

if (args is ["--program-threads"])
{
    await ProgramBenchmarks.PrintSpeedUpAsync();
    return 0;
}

if (args is ["--record", .. var stores])
{
    await RecordBenchmark.PrintAsync(stores.FirstOrDefault());
    return 0;
}

if (args is ["--quality", .. var sections])
{
    return await QualityBenchmark.PrintAsync(sections);
}

if (args is ["--compare", .. var tables])
{
    return await ComparisonBenchmark.PrintAsync(tables);
}

var job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithEvaluateOverhead(false)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(2)
    .WithIterationCount(5);
var config = DefaultConfig.Instance
    .AddJob(args.Contains(ProcessorClock.Option) ? job.WithClock(new ProcessorClock()) : job)
    .AddColumn(StatisticColumn.Min)
    .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "reports"));
string[] rest = [.. args.Where(argument => argument != ProcessorClock.Option)];
var summaries = BenchmarkSwitcher.FromAssembly(typeof(RunBenchmarks).Assembly).Run(rest is [] ? ["--filter", "*"] : rest, config);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
