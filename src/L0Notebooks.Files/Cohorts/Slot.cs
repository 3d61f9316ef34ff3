namespace L0Notebooks.Files;

/// <summary>A run that is to be done, with hashes of all that decides it if its case can be opened.</summary>
/// <param name="Run">The run with no outcome yet, or with the reason why its case cannot be opened.</param>
/// <param name="Key">The hash of its inputs and settings.</param>
/// <param name="LimitedKey">The same with the time limit, which decides only a run that reaches it.</param>
internal sealed record Slot(CohortRun Run, string? Key = null, string? LimitedKey = null)
{
    public bool Fits(string key) => key == Key || key == LimitedKey;

    public string? KeyOf(CohortRun outcome) => outcome.Status == RunStatus.Unfinished ? LimitedKey : Key;
}
