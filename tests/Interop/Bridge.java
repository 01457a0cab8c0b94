import ij.IJ;
import ij.ImagePlus;
import ij.io.FileSaver;
import ij.io.Opener;
import ij.measure.Calibration;
import java.io.File;
import java.util.StringJoiner;

/** With no argument, writes a calibrated stack as ImageJ does. With a folder, prints as JSON what ImageJ finds in its TIFFs. */
public class Bridge {
    public static void main(String[] arguments) {
        if (arguments.length == 0) {
            write();
            return;
        }

        var files = new StringJoiner(",", "{", "}");
        for (File file : new File(arguments[0]).listFiles((folder, name) -> name.endsWith(".tif"))) {
            files.add("\"" + file.getName() + "\":" + describe(new Opener().openImage(file.getPath())));
        }

        System.out.println(files);
    }

    private static void write() {
        ImagePlus image = IJ.createImage("", "16-bit black", 32, 24, 3);
        for (int slice = 1; slice <= 3; slice++) {
            image.getStack().getProcessor(slice).add(32768 + 40 * slice);
        }

        Calibration calibration = image.getCalibration();
        calibration.setFunction(Calibration.STRAIGHT_LINE, new double[] {-32768, 1}, "HU");
        calibration.setUnit("mm");
        calibration.pixelWidth = calibration.pixelHeight = 0.5;
        calibration.pixelDepth = 2;
        new FileSaver(image).saveAsTiff("calibrated.tif");
    }

    private static String describe(ImagePlus image) {
        if (image == null) {
            return "null";
        }

        Calibration calibration = image.getCalibration();
        var means = new StringJoiner(",", "[", "]");
        for (int slice = 1; slice <= image.getStackSize(); slice++) {
            double mean = image.getStack().getProcessor(slice).getStats().mean;
            means.add("" + Math.round(100 * (image.getBitDepth() == 32 ? mean : calibration.getCValue(mean))) / 100.0);
        }

        return "{\"czt\":[" + image.getNChannels() + "," + image.getNSlices() + "," + image.getNFrames() + "]"
            + ",\"voxel\":[" + (float) calibration.pixelWidth + "," + (float) calibration.pixelDepth + "]"
            + ",\"interval\":" + calibration.frameInterval + ",\"displayMax\":" + image.getDisplayRangeMax()
            + ",\"white\":" + (image.getBitDepth() == 24 ? 0 : image.getProcessor().getLut().getRGB(255) & 0xFFFFFF)
            + ",\"means\":" + means + "}";
    }
}
