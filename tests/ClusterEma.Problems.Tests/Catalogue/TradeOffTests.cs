using ClusterEma.Problems.Catalogue;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class TradeOffTests
{
    // The values are those of Debian's pagmo 2.18. The benchmarks compare with it at many more points.
    [Theory]
    [InlineData("zdt1", 0.2360679774, 4.413622179497)]
    [InlineData("zdt2", 0.2360679774, 5.549175791456)]
    [InlineData("zdt3", 0.2360679774, 4.199807322027)]
    [InlineData("zdt4", 0.2360679774, 153.2613770879)]
    [InlineData("zdt5", 16.0, 2.75)]
    [InlineData("zdt6", 0.6844980974251, 8.69155420404)]
    [InlineData("dtlz1", 49.97266688433, 8.536350619183, 189.3391580429)]
    [InlineData("dtlz2", 0.3935047599405, 1.686874618924, 0.6734666170553)]
    [InlineData("dtlz3", 207.7639546712, 890.6416835087, 355.5791490797)]
    [InlineData("dtlz4", 1.858480363187, 4.132853519692E-07, 5.874700902457E-63)]
    [InlineData("dtlz5", 0.8733711195648, 1.495865924331, 0.6734666170553)]
    [InlineData("dtlz6", 2.610773584738, 8.911025323545, 3.61025109765)]
    [InlineData("dtlz7", 0.2360679774, 0.8541019661, 17.20808312549)]
    [InlineData("wfg1", 2.841156425366, 0.9853554047848, 0.9815310118195)]
    [InlineData("wfg2", 0.6884192132524, 1.411752769964, 5.238517127754)]
    [InlineData("wfg3", 1.018896723447, 2.009369147257, 3.351764405217)]
    [InlineData("wfg4", 0.9293179449745, 2.181752701214, 5.395545148631)]
    [InlineData("wfg5", 1.590647430312, 2.283270306192, 4.926608547004)]
    [InlineData("wfg6", 1.883121876442, 3.566483841858, 2.755121142927)]
    [InlineData("wfg7", 0.7092561308007, 2.734240500285, 5.400206127368)]
    [InlineData("wfg8", 1.155428652721, 3.241292773456, 4.441509017029)]
    [InlineData("wfg9", 1.816537881552, 1.774920109219, 5.880760082204)]
    [InlineData("dtlz1-m5", 2.539484321885, 25.62382845522, 31.48754094582, 10.18958230288, 226.0083986828)]
    [InlineData("dtlz2-m5", 0.2729055933303, 0.0389145472837, 0.2525327390234, 1.602623068606, 0.6398300883308)]
    [InlineData("dtlz3-m5", 179.63681417, 25.61503124067, 166.2266286234, 1054.907299065, 421.1604360146)]
    [InlineData("dtlz4-m5", 1.765657903192, 8.896233934946E-105, 7.075121669967E-33, 3.926436686832E-07, 5.581286885119E-63)]
    [InlineData("dtlz5-m5", 0.5368008934802, 0.2976192209902, 0.5909175074735, 1.407923786498, 0.6398300883308)]
    [InlineData("dtlz6-m5", 1.89567022631, 0.3950885074733, 1.789423822387, 9.021740815644, 3.654385756834)]
    [InlineData("dtlz7-m5", 0.2360679774, 0.8541019661, 0.4721359548, 0.0901699435, 31.53931137791)]
    [InlineData("wfg1-m2", 2.943776077728, 0.9811892603191)]
    [InlineData("wfg2-m2", 1.310541739695, 3.69863571127)]
    [InlineData("wfg3-m2", 1.711310393412, 2.440800562912)]
    [InlineData("wfg4-m2", 1.434500051269, 3.714758992918)]
    [InlineData("wfg5-m2", 1.903581547511, 3.463022966224)]
    [InlineData("wfg6-m2", 2.554954089137, 2.060158616648)]
    [InlineData("wfg7-m2", 1.795161348709, 3.511060502316)]
    [InlineData("wfg8-m2", 2.040836385002, 3.151295237458)]
    [InlineData("wfg9-m2", 1.491953502238, 4.694003957028)]
    public void The_objectives_are_those_of_pagmo(string name, params double[] expected)
    {
        var problem = ProblemCatalogue.Find(name).Create(null, null);
        var x = problem.Variables[0];
        var point = Enumerable.Range(0, x.Count).Select(i => x.Min[i] + ((i + 2) * 0.6180339887 % 1 * (x.Max[i] - x.Min[i])));

        var values = problem.Evaluate([.. name == "zdt5" ? point.Select(bit => Math.Round(bit)) : point]).Values;

        Assert.Equal(expected.Length, values.Count);
        Assert.All(expected.Zip(values), pair => Assert.Equal(1, pair.Second / pair.First, 1e-9));
    }
}
