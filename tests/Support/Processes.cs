namespace ClusterEma.Tests;

/// <summary>What Linux says of other processes.</summary>
internal static class Processes
{
    /// <summary>A zombie has ended, though nobody has collected it.</summary>
    public static bool IsAlive(string id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
