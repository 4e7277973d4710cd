import org.jspecify.annotations.NullMarked;

/** Bayesian analysis of curves and surfaces. Only the exported packages are API. */
@NullMarked
module org.curvewise {
    requires com.fasterxml.jackson.core;
    requires commons.math3;
    requires de.siegmar.fastcsv;
    requires org.apache.commons.rng.api;
    requires org.apache.commons.rng.core;
    requires org.apache.commons.rng.sampling;
    requires java.xml;
    requires jdk.management;
    requires static info.picocli;
    requires static jcublas;
    requires static jcuda;
    requires static jcusolver;
    requires static jdk.incubator.vector;
    requires static me.tongfei.progressbar;
    requires static transitive org.jspecify;

    exports org.curvewise;
    exports org.curvewise.anova;
    exports org.curvewise.covreg;
    exports org.curvewise.data;
    exports org.curvewise.io;
    exports org.curvewise.report;
    exports org.curvewise.smooth;
    exports org.curvewise.surfaces;

    opens org.curvewise.cli to
            info.picocli;
}
