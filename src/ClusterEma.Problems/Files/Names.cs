using ClusterEma.Problems.Formulas;

namespace ClusterEma.Problems.Files;

/// <summary>The names that a problem file gives its tables, variables and lets.</summary>
internal static class Names
{
    public static void Check(TomlValue entry, FormulaSet formulas)
    {
        if (!Tokens.IsName(entry.Key))
        {
            throw entry.KeyError($"Formulas cannot use the name '{entry.Key}'. A name has letters, digits and _, "
                + "starts with no digit, and is none of for, in, and, or, not.");
        }

        if (formulas.Knows(entry.Key))
        {
            throw entry.KeyError($"'{entry.Key}' is already the name of a variable or table.");
        }
    }
}
