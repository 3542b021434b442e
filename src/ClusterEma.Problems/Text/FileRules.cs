namespace ClusterEma.Problems.Text;

/// <summary>
/// The rules by which a problem's files are read. A stored run keeps those that it began with, since other rules could make it another
/// problem halfway. Stored by number.
/// </summary>
internal enum FileRules
{
    /// <summary>Every row below a table's header is data, and every equality is judged absolutely.</summary>
    First = 1,

    /// <summary>A sum of squares has no residuals in its row of outputs.</summary>
    Second = 2,

    Current = 3,
}
