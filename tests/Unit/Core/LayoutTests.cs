using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace EdgeSmoothing.Tests.Core;

/// <summary>Holds Core's source to what docs/architecture.md says of it.</summary>
public partial class LayoutTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly string[] Order =
        ["Simd", "Execution", "Imaging", "Tiling", "Numerics", "Noise", "Filters", "Decomposition", "Metrics", "Comparison",
            "Patterns"];

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    [Fact]
    public void Each_folder_uses_only_those_before_it()
    {
        // The errors lie in no folder, and come before them all.
        Dictionary<string, int> ranks = Sources().SelectMany(file => Declaration().Matches(File.ReadAllText(file)).Select(
            match => (Name: match.Groups[1].Value, Folder: Path.GetRelativePath(Root(), file).Split('/', '\\'))))
            .Distinct().DistinctBy(type => type.Name).ToDictionary(
                type => type.Name, type => type.Folder.Length == 1 ? -1 : Order.ToList().IndexOf(type.Folder[0]));
        Assert.Equal(Order.Order(), Directory.GetDirectories(Root()).Select(Path.GetFileName).Order());
        Assembly core = typeof(Image).Assembly;
        int? Rank(Type type) => type.Assembly != core || type.IsGenericParameter ? null
            : type.DeclaringType is { } outer ? Rank(outer)
            : ranks.TryGetValue(type.Name.Split('`')[0], out int rank) ? rank : null;

        var uses =
            core.GetTypes().SelectMany(user => UsedBy(user).SelectMany(Unpack).Distinct().Select(used => (user, used))).ToList();
        Assert.Contains((typeof(FilterRunner), typeof(Raster)), uses);
        Assert.Empty(uses.Where(use => Rank(use.used) > Rank(use.user)).Select(use => $"{use.user} uses {use.used}"));
    }

    [Fact]
    public void Tiles_are_run_by_the_scheduler_and_not_counted_by_hand() => Assert.DoesNotContain(
        Sources(), file => !file.EndsWith("Scheduler.cs", StringComparison.Ordinal) && ByHand().IsMatch(File.ReadAllText(file)));

    private static string Root([CallerFilePath] string self = "") => Path.GetFullPath(Path.Join(self, "../../../../src/Core"));

    private static string[] Sources() => Directory.GetFiles(Root(), "*.cs", SearchOption.AllDirectories);

    private static IEnumerable<Type> Unpack(Type type) => type.HasElementType
        ? Unpack(type.GetElementType())
        : type.GenericTypeArguments.SelectMany(Unpack).Append(type);

    private static IEnumerable<Type> UsedBy(Type type) =>
    [
        .. type.GetInterfaces().Append(type.BaseType ?? type),
        .. type.GetFields(Declared).Select(field => field.FieldType),
        .. type.GetMethods(Declared).Select(method => method.ReturnType),
        .. type.GetMembers(Declared).OfType<MethodBase>().SelectMany(
            method => method.GetParameters().Select(parameter => parameter.ParameterType).Concat(UsedInBody(method))),
    ];

    private static IEnumerable<Type> UsedInBody(MethodBase method)
    {
        byte[] il = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < il.Length;)
        {
            OpCode code = Codes[il[at] == 0xFE ? (short)(0xFE00 | il[at + 1]) : il[at]];
            at += code.Size;
            if (code.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType)
            {
                MemberInfo member = method.Module.ResolveMember(
                    BitConverter.ToInt32(il, at),
                    method.DeclaringType.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null);
                yield return member as Type ?? member.DeclaringType;
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
        }
    }

    [GeneratedRegex(@"^(?:internal|public) [a-z ]*(?:class|struct|record|interface|enum) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"Scheduler\.For\([^;]*?(grid|tiles|strips)\.Count,|Parallel\.For|new Thread\(", RegexOptions.IgnoreCase)]
    private static partial Regex ByHand();
}
