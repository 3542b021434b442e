namespace ClusterEma.Storage;

internal enum StoreFault
{
    /// <summary>Unreachable or busy; the same call may work later.</summary>
    Unavailable,

    /// <summary>Full, damaged, read-only, of a later format, or refusing the login.</summary>
    Broken,

    /// <summary>There is no such run.</summary>
    NotFound,

    /// <summary>Another live process holds the run, or a later attempt has taken it over.</summary>
    Held,
}

/// <summary>The message is meant for the user: it names the store and the cause, and never a password.</summary>
internal sealed class StoreException(StoreFault fault, string message, Exception? cause = null) : Exception(message, cause)
{
    public StoreFault Fault => fault;
}
