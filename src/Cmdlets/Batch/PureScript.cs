using System.Collections;
using System.Management.Automation.Language;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Recognises script blocks that only pipe an image through this module's filters, and so can run anywhere.</summary>
internal static class PureScript
{
    /// <summary>These reach beyond the pipeline, to the caller's variables, streams or location.</summary>
    private static readonly string[] ImpureParameters =
        ["Path", "LiteralPath", "Guide", "ov", "ev", "wv", "iv", "pv", "vb", "wa", "ea", .. Cmdlet.CommonParameters];

    /// <summary>The variables that a pure block reads; null if the block might do more than compute images.</summary>
    public static Dictionary<string, object?>? Capture(ScriptBlock block, PSCmdlet caller)
    {
        var variables = new Dictionary<string, object?>(StringComparer.OrdinalIgnoreCase);
        bool hasDefaults = caller.GetVariableValue("PSDefaultParameterValues") is IDictionary { Count: > 0 };
        if (block.Module is not null || hasDefaults
            || block.Ast is not ScriptBlockAst { ParamBlock: null, BeginBlock: null, ProcessBlock: null })
        {
            return null;
        }

        foreach (Ast node in block.Ast.FindAll(_ => true, searchNestedScriptBlocks: true))
        {
            if (node is VariableExpressionAst { VariablePath: var path })
            {
                // A bare name must hold plain data, as a script property or a closure would belong to the caller's thread.
                bool builtIn = path.UserPath.ToLowerInvariant() is "_" or "psitem" or "true" or "false" or "null";
                if (!builtIn && (!path.IsUnqualified
                    || !IsData(variables[path.UserPath] = caller.GetVariableValue(path.UserPath))))
                {
                    return null;
                }
            }
            else if (!IsPure(node, caller))
            {
                return null;
            }
        }

        return variables;
    }

    private static bool IsData(object? value) => value switch
    {
        PSObject wrapper => IsData(wrapper.BaseObject),
        IDictionary splat => splat.Keys.Cast<object>().All(key => IsPure($"{key}") && IsData(splat[key])),
        Array list => list.Cast<object?>().All(IsData),
        _ => value is string or IConvertible or SwitchParameter or NoiseMeasurement,
    };

    private static bool IsPure(string parameter) =>
        !ImpureParameters.Any(name => name.StartsWith(parameter, StringComparison.OrdinalIgnoreCase));

    private static bool IsPure(Ast node, PSCmdlet caller) => node switch
    {
        CommandAst command => command.GetCommandName() is { } name
            && caller.InvokeCommand.GetCommand(name, CommandTypes.All) is CmdletInfo { ImplementingType: var type }
            && type.Assembly == typeof(PureScript).Assembly && !name.Contains('\\', StringComparison.Ordinal)
            && (type.IsSubclassOf(typeof(FilterCommand)) || name.EndsWith(
                "-StructureTexture", StringComparison.OrdinalIgnoreCase) || type == typeof(AddImageNoiseCommand)),
        CommandParameterAst parameter => IsPure(parameter.ParameterName),
        PipelineAst pipeline => pipeline.PipelineElements[0] is CommandExpressionAst,
        _ => node is ScriptBlockAst or NamedBlockAst or CommandExpressionAst or ConstantExpressionAst or ArrayLiteralAst
            or ParenExpressionAst or MemberExpressionAst and not InvokeMemberExpressionAst,
    };
}
