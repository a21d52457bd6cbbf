package apkiln;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Collects the garbage between builds, so that the next build need not, and gives the room back to the system. */
final class Heap {
    private static final String LEAST_FREE = "MinHeapFreeRatio";
    private static final String MOST_FREE = "MaxHeapFreeRatio";

    private Heap() {}

    static void tidy() {
        try {
            HotSpotDiagnosticMXBean options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            String least = options.getVMOption(LEAST_FREE).getValue();
            String most = options.getVMOption(MOST_FREE).getValue();
            // The least may never be over the most.
            options.setVMOption(LEAST_FREE, "10");
            options.setVMOption(MOST_FREE, "30");
            System.gc();
            options.setVMOption(MOST_FREE, most);
            options.setVMOption(LEAST_FREE, least);
        } catch (RuntimeException | LinkageError notHotSpot) {
            System.gc();
        }
    }
}
