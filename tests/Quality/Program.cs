using EdgeSmoothing.Quality;

// Arguments: the data folder, and optionally part of a suite's name.
var data = new DataSets(args[0]);
return Report.Run<IQualitySuite>(args.ElementAtOrDefault(1) ?? "", suite => suite.Measure(data));
