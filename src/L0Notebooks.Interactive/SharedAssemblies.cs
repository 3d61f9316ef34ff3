using System.Reflection;
using System.Runtime.Loader;

namespace L0Notebooks.Interactive;

/// <summary>
/// Left alone, C# cells load the library into a context of their own and F# cells into the default one, so that each
/// type exists twice. Both look in the default context first, so everything is loaded there before it is used.
/// </summary>
internal static class SharedAssemblies
{
    // Cells use this one, though the library does not.
    private static readonly AssemblyName Restyling = new("Plotly.NET.CSharp");

    /// <summary>Loads all that this assembly needs from among some files, and gives the files that it took.</summary>
    public static string[] Load(IEnumerable<string> files)
    {
        var fileOf = files.ToLookup(Path.GetFileNameWithoutExtension);
        var kernelsOwn = KernelsOwn();
        var taken = new HashSet<string>();
        var wanted = new Queue<AssemblyName>([typeof(SharedAssemblies).Assembly.GetName(), Restyling]);
        while (wanted.TryDequeue(out var name))
        {
            var file = fileOf[name.Name].FirstOrDefault();
            if (file is null || kernelsOwn.Contains(name.Name) || taken.Contains(file))
            {
                continue;
            }

            taken.Add(file);
            var assembly = Loaded(name) ?? AssemblyLoadContext.Default.LoadFromAssemblyPath(file);
            Array.ForEach(assembly.GetReferencedAssemblies(), wanted.Enqueue);
        }

        return [.. taken];
    }

    /// <summary>
    /// Plotly.NET asks for a later FSharp.Core than the kernel has, but uses nothing that the kernel's lacks.
    /// </summary>
    public static Assembly? ShareFSharpCore(object? sender, ResolveEventArgs request)
    {
        var name = new AssemblyName(request.Name);
        return name.Name == "FSharp.Core" ? Loaded(name) : null;
    }

    private static Assembly? Loaded(AssemblyName name) =>
        AssemblyLoadContext.Default.Assemblies.FirstOrDefault(assembly => assembly.GetName().Name == name.Name);

    private static HashSet<string?> KernelsOwn()
    {
        var files = AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") as string ?? "";
        return [.. files.Split(Path.PathSeparator).Select(Path.GetFileNameWithoutExtension)];
    }
}
