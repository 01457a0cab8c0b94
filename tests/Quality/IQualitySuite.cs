namespace EdgeSmoothing.Quality;

/// <summary>One table of the quality report. Every implementation is found and run.</summary>
internal interface IQualitySuite
{
    IEnumerable<Figure> Measure(DataSets data);
}
