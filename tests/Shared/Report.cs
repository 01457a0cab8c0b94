using System.Globalization;

namespace EdgeSmoothing.Testing;

/// <summary>One figure beside its bar.</summary>
/// <param name="Reference">What the peer or the paper reaches.</param>
internal sealed record Figure(
    string Name, double Value, string Unit, double? Must = null, double? Aim = null, string Reference = "")
{
    public bool LowerIsBetter { get; init; }

    public string Format { get; init; } = "F2";

    public bool Reaches(double? bar) => bar is null || (LowerIsBetter ? Value <= bar : Value >= bar);
}

/// <summary>Finds the suites of a program and prints their figures as Markdown tables.</summary>
internal static class Report
{
    /// <summary>Returns the exit code: 1 if a figure misses its "must" or no suite matches.</summary>
    public static int Run<TSuite>(string only, Func<TSuite, IEnumerable<Figure>> measure)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Type[] suites =
        [
            .. typeof(TSuite).Assembly.GetTypes()
                .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(TSuite)))
                .Where(type => type.Name.Contains(only, StringComparison.OrdinalIgnoreCase))
                .OrderBy(type => type.Name, StringComparer.Ordinal),
        ];
        int missed = 0;
        foreach (Type suite in suites)
        {
            Console.WriteLine($"\n{suite.Name}\n");
            Row("Case", "Ours", "Must", "Aim", "Reference", "");
            Row(new('-', 70), new('-', 11), new('-', 7), new('-', 7), new('-', 34), new('-', 5));
            foreach (Figure figure in measure((TSuite)Activator.CreateInstance(suite)))
            {
                missed += figure.Reaches(figure.Must) ? 0 : 1;
                string verdict = !figure.Reaches(figure.Must) ? "SHORT"
                    : figure.Aim is not null && figure.Reaches(figure.Aim) ? "aim" : figure.Must is null ? "" : "must";
                string value = figure.Value.ToString(figure.Format, CultureInfo.InvariantCulture);
                Row(figure.Name, $"{value} {figure.Unit}", $"{figure.Must}", $"{figure.Aim}", figure.Reference, verdict);
            }
        }

        Console.WriteLine(suites.Length == 0 ? $"No suite's name contains '{only}'." : $"\n{missed} figure(s) short of a must.");
        return missed > 0 || suites.Length == 0 ? 1 : 0;
    }

    private static void Row(string name, string ours, string must, string aim, string reference, string verdict) =>
        Console.WriteLine($"| {name,-70} | {ours,11} | {must,7} | {aim,7} | {reference,-34} | {verdict,-5} |");
}
