using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using ClusterEma.Benchmarks;
using Perfolizer.Horology;

var job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithEvaluateOverhead(false)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(2)
    .WithIterationCount(5);
var config = DefaultConfig.Instance
    .AddJob(job)
    .AddColumn(StatisticColumn.Min)
    .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "reports"));
var summaries = BenchmarkSwitcher.FromAssembly(typeof(RunBenchmarks).Assembly).Run(args is [] ? ["--filter", "*"] : args, config);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
