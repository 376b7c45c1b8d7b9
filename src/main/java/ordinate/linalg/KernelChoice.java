package ordinate.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Picks the kernels for this JVM. The SIMD class is loaded by name, as it cannot link without its module. */
final class KernelChoice {
    private static final String MODULE = "jdk.incubator.vector";
    private static final int OPTIMIZING_TIER = 4;

    private KernelChoice() {}

    static Kernels best() {
        if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
            return scalar("start the JVM with --add-modules=" + MODULE + " for faster ones");
        }
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            if (Integer.parseInt(vm.getVMOption("TieredStopAtLevel").getValue()) < OPTIMIZING_TIER) {
                return scalar("the Vector API needs the C2 compiler, which -XX:TieredStopAtLevel turns off");
            }
            if (!Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue())) {
                // Without the instruction, Java computes each fused multiply-add in BigDecimal.
                return scalar("the SIMD ones need FMA instructions, which this CPU lacks or -XX:-UseFMA turns off");
            }
            return Class.forName("ordinate.linalg.SimdKernels")
                    .asSubclass(Kernels.class)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
            return scalar("this JVM cannot run the SIMD ones (" + e + ")");
        }
    }

    private static Kernels scalar(String reason) {
        System.getLogger("ordinate").log(System.Logger.Level.INFO, "Ordinate uses its scalar kernels: " + reason);
        return new ScalarKernels();
    }
}
