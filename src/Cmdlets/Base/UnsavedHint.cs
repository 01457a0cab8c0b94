using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Tells someone at a prompt, once in a session, that a filter alone writes no file.</summary>
internal static class UnsavedHint
{
    private static readonly string[] ScriptOptions = ["command", "commandwithargs", "cwa", "file", "encodedcommand", "ec"];
    private static bool s_given;

    public static void Offer(PSCmdlet cmdlet)
    {
        InvocationInfo call = cmdlet.MyInvocation;
        if (!s_given && call.PipelinePosition == call.PipelineLength && string.IsNullOrEmpty(call.ScriptName)
            && !call.BoundParameters.ContainsKey("OutVariable") && cmdlet.Host.Name != "Default Host"
            && IsInteractive(Environment.GetCommandLineArgs()[1..]) && GoesToScreen(call))
        {
            s_given = true;
            var message = new HostInformationMessage
            {
                Message = "Nothing was saved: the result is only in memory. To write it, add | Export-Image <folder>.",
            };
            cmdlet.WriteInformation(message, ["PSHOST"]);
        }
    }

    /// <summary>PowerShell takes any beginning of an option's name for it.</summary>
    private static bool IsInteractive(string[] arguments)
    {
        string[] options = [.. arguments.Where(text => text is ['-' or '/', _, ..]).Select(text => text.TrimStart('-', '/'))];
        return !Has("noninteractive", 4) && (Has("noexit", 3) || !ScriptOptions.Any(option => Has(option, 1)));

        bool Has(string name, int shortest) =>
            options.Any(option => option.Length >= shortest && name.StartsWith(option, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>
    /// Whether the command's pipeline is a statement of its own in what was typed: not assigned, nested or redirected.
    /// </summary>
    private static bool GoesToScreen(InvocationInfo call)
    {
        if (Runspace.DefaultRunspace?.Debugger?.GetCallStack().ToArray() is not [{ Position.StartScriptPosition: { } start }])
        {
            return false;
        }

        ScriptBlockAst typed = Parser.ParseInput(start.GetFullScript(), out _, out _);
        return typed.EndBlock?.Statements.OfType<PipelineAst>().Any(pipeline =>
            pipeline.PipelineElements[^1] is { Extent: var last, Redirections: var redirections }
            && (last.StartLineNumber, last.StartColumnNumber) == (call.ScriptLineNumber, call.OffsetInLine)
            && !redirections.Any(
                redirection => redirection.FromStream is RedirectionStream.Output or RedirectionStream.All)) == true;
    }
}
