using System.Reflection;

namespace EdgeSmoothing.Tests.Kernels;

public class FilterCoverageTests
{
    [Fact]
    public void Every_filter_is_held_to_the_contract()
    {
        IEnumerable<Type> filters =
            typeof(IFilter).Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IFilter)));
        IEnumerable<Type> tested = typeof(FilterContract).Assembly.GetTypes()
            .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(FilterContract)))
            .Select(type => type.GetProperty("Default", BindingFlags.Instance | BindingFlags.NonPublic)
            .GetValue(Activator.CreateInstance(type)).GetType());
        Assert.Empty(filters.Except(tested));
    }
}
