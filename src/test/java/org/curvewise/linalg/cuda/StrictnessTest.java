package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import jcuda.driver.CUcontext;
import jcuda.driver.JCudaDriver;
import org.curvewise.linalg.DeviceException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The double must notice each kind of misuse, or passing through it would prove nothing. */
@OnDouble
class StrictnessTest {
    private Device device;
    private Pool pool;
    private Lane lane;
    private Arena arena;

    @BeforeEach
    void open() {
        Natives.require();
        device = new Device(0);
        pool = new Pool(device.freeBytes());
        lane = new Lane(device);
        arena = new Arena(pool, lane.stream()::finish);
    }

    @AfterEach
    void close() {
        device.bind();
        arena.releaseScratch(0);
        arena.giveBack();
        lane.close();
        pool.close();
        device.close();
    }

    private void assertRejected(String breach, Runnable misuse) {
        assertThrows(DeviceException.class, () -> {
            misuse.run();
            lane.stream().finish();
        });
        String breaches = HostDouble.takeBreaches();
        assertTrue(breaches.contains(breach), breaches);
    }

    private void copy(View from, View to) {
        lane.run(Task.copy(1, from, to), arena);
    }

    @Test
    void rejectsHostMemoryAndOverruns() {
        View view = arena.scratch(1, 8, 8);
        Block host = pool.spill(64);
        assertRejected("memory of the host", () -> copy(View.of(host, 1, 8, 8), view));
        pool.give(host);
        assertRejected("outside any allocation", () -> copy(view, view.at(view.address() + Double.BYTES)));
        assertRejected("outside any allocation", () -> lane.stream().zero(view.address(), 65));
    }

    @Test
    void rejectsABadLeadingDimension() {
        List<View> views = List.of(arena.scratch(1, 4, 4), arena.scratch(1, 4, 3), arena.scratch(1, 4, 4));
        assertRejected(
                "leading dimension",
                () -> lane.run(new Task(Task.Kind.PRODUCT, 1, 4, 4, 4, false, 1, 0, views), arena));
    }

    @Test
    void rejectsAMissingContextAndAnEmptyGrid() {
        assertRejected("grid beyond", () -> lane.stream().launch(device.taskKernel(), 0, new long[Task.WORDS]));
        View view = arena.scratch(1, 1, 1);
        JCudaDriver.cuCtxSetCurrent(new CUcontext());
        assertRejected("no context", () -> copy(view, view));
    }

    @Test
    void countsWhatIsHeld() {
        assertEquals(1, HostDouble.count("held", () -> arena.scratch(1, 1, 1)));
    }
}
