package org.curvewise;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleNameEndingWith;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.curvewise.io.internal.store.FitKind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Holds the layering of the packages, and the line between the API and the rest. */
class ArchitectureTest {
    private static final String ROOT = "org.curvewise";
    private static final List<String> MODELS = List.of("smooth", "anova", "covreg", "surfaces");

    /** From the top down. The root package lies below them all. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("cli"),
            List.of("report", "io"),
            MODELS,
            List.of("curves"),
            List.of("check"),
            List.of("observation"),
            List.of("fitting"),
            List.of("mcmc"),
            List.of("gp"),
            List.of("data"),
            List.of("numeric", "random"),
            List.of("linalg"),
            List.of("text"));

    /** The packages that have an API, with the rest below it in {@code internal}. */
    private static final List<String> SPLIT =
            Stream.concat(MODELS.stream(), Stream.of("io")).toList();

    /** The internal parts of a model, and of {@code io}. Each may use only those of earlier rows. */
    private static final List<List<String>> MODEL_PARTS = List.of(
            List.of("data"), List.of("prior"), List.of("sampler", "em"), List.of("posterior"), List.of("results"));

    private static final List<List<String>> IO_PARTS = List.of(
            List.of("cells"),
            List.of("instrument"),
            List.of("table"),
            List.of("delimited", "workbook"),
            List.of("formats"),
            List.of("layout", "store"));

    private static final JavaClasses MAIN = new ClassFileImporter()
            .importUrl(Curvewise.class.getProtectionDomain().getCodeSource().getLocation());

    private static final DescribedPredicate<JavaClass> NAMED_AFTER_A_FILE = describe(
            "have a file of their own",
            type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"));

    @Test
    void everyPackageHasALayer() {
        classes()
                .that()
                .resideInAPackage(ROOT + ".*..")
                .should()
                .resideInAnyPackage(top(LAYERS.size()))
                .check(MAIN);
    }

    @Test
    void importsPointDown() {
        for (int depth = 1; depth <= LAYERS.size(); depth++) {
            noClasses()
                    .that()
                    .resideOutsideOfPackages(top(depth))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(top(depth))
                    .check(MAIN);
        }
    }

    @Test
    void noModelImportsAnother() {
        for (String model : MODELS) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(MODELS.stream().filter(other -> !other.equals(model))))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(Stream.of(model)))
                    .allowEmptyShould(true)
                    .check(MAIN);
        }
    }

    @ParameterizedTest
    @FieldSource("SPLIT")
    void aTopPackageHoldsOnlyApi(String owner) {
        classes()
                .that()
                .resideInAPackage(ROOT + "." + owner)
                .and(NAMED_AFTER_A_FILE)
                .should()
                .bePublic()
                .check(MAIN);
    }

    @ParameterizedTest
    @FieldSource("MODELS")
    void aModelsInternalsKnowNothingOfItsApi(String model) {
        noClasses()
                .that()
                .resideInAPackage(ROOT + "." + model + ".internal..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(ROOT + "." + model)
                .check(MAIN);
    }

    /** The one exception is the list of the kinds of fit, on which the report and the command line switch. */
    @ParameterizedTest
    @FieldSource("SPLIT")
    void internalsAreUsedOnlyByTheirOwner(String owner) {
        noClasses()
                .that()
                .resideOutsideOfPackage(ROOT + "." + owner + "..")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage(ROOT + "." + owner + ".internal..").and(not(equivalentTo(FitKind.class))))
                .check(MAIN);
    }

    @ParameterizedTest
    @FieldSource("SPLIT")
    void internalPartsAreTheUsualOnesAndPointOneWay(String owner) {
        String internal = ROOT + "." + owner + ".internal";
        List<List<String>> rows = owner.equals("io") ? IO_PARTS : MODEL_PARTS;
        List<String> parts = rows.stream()
                .flatMap(List::stream)
                .map(part -> internal + "." + part)
                .toList();
        classes()
                .that()
                .resideInAPackage(ROOT + "." + owner + ".*..")
                .and(NAMED_AFTER_A_FILE)
                .should()
                .resideInAnyPackage(withOneLevelBelow(parts.stream()))
                .orShould()
                .haveNameMatching(Pattern.quote(internal) + "\\.\\w+(Fitting|Settings)")
                .check(MAIN);
        int earlier = 0;
        for (List<String> row : rows) {
            for (String part : parts.subList(earlier, earlier + row.size())) {
                String[] barred = withOneLevelBelow(parts.stream().skip(earlier).filter(other -> !other.equals(part)));
                noClasses()
                        .that()
                        .resideInAnyPackage(withOneLevelBelow(Stream.of(part)))
                        .should()
                        .dependOnClassesThat(resideInAnyPackage(barred).or(simpleNameEndingWith("Fitting")))
                        .allowEmptyShould(true)
                        .check(MAIN);
            }
            earlier += row.size();
        }
    }

    @Test
    void noPublicSignatureNamesAnInternalType() throws IOException {
        List<String> exported = Pattern.compile("exports ([\\w.]+);")
                .matcher(Files.readString(Path.of("src/main/java/module-info.java")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertTrue(exported.contains(ROOT));
        assertTrue(exported.stream().noneMatch(name -> name.contains(".internal")));
        Predicate<JavaClass> api = type -> exported.contains(type.getPackageName()) && isVisible(type);
        assertEquals(
                List.of(),
                MAIN.stream()
                        .filter(api)
                        .flatMap(type -> namedInSignatures(type)
                                .filter(named -> named.getPackageName().startsWith(ROOT) && !api.test(named))
                                .map(named -> type.getName() + " names " + named.getName()))
                        .distinct()
                        .toList());
    }

    /** {@code FitState} is allowed: it is only named arrays, in which chains save themselves too. */
    @Test
    void mcmcKnowsNothingOfFits() {
        noClasses()
                .that()
                .resideInAPackage(ROOT + ".mcmc..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(
                        Fit.class, FitSummary.class, FitBuilder.class, SamplerBuilder.class, Model.class, Group.class)
                .check(MAIN);
    }

    @Test
    void modelsNameNoParticularBackend() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(MODELS.stream()))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(Stream.of("linalg.cpu", "linalg.cuda")))
                .check(MAIN);
    }

    @Test
    void theVectorApiStaysInPackagePrivateCpuClasses() {
        classes()
                .that(describe("use the Vector API", ArchitectureTest::usesVectors))
                .should()
                .resideInAPackage(ROOT + ".linalg.cpu")
                .andShould()
                .bePackagePrivate()
                .check(MAIN);
    }

    @Test
    void modelsAndTheLayersBelowTouchNeitherConsoleNorFiles() {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages(Stream.of("cli", "report", "io", "linalg.cuda")))
                .should(ACCESS_STANDARD_STREAMS)
                .orShould()
                .dependOnClassesThat(resideInAnyPackage("java.nio.file..", "java.nio.channels.."))
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.(File.*|RandomAccessFile|Console)")
                .check(MAIN);
    }

    private static Stream<JavaClass> namedInSignatures(JavaClass type) {
        Stream<JavaType> declared = Stream.of(
                        type.getSuperclass().stream(), type.getInterfaces().stream(), type.getTypeParameters().stream())
                .flatMap(types -> types);
        return Stream.concat(
                declared.flatMap(each -> each.getAllInvolvedRawTypes().stream()),
                type.getMembers().stream()
                        .filter(ArchitectureTest::isOpen)
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream()));
    }

    private static boolean isVisible(JavaClass type) {
        return isOpen(type)
                && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
    }

    private static boolean isOpen(HasModifiers element) {
        return element.getModifiers().contains(JavaModifier.PUBLIC)
                || element.getModifiers().contains(JavaModifier.PROTECTED);
    }

    private static boolean usesVectors(JavaClass type) {
        return type.getDirectDependenciesFromSelf().stream()
                .anyMatch(use -> use.getTargetClass().getPackageName().equals("jdk.incubator.vector"));
    }

    /** A package directly below a part, such as {@code sampler.paper}, belongs to that part. */
    private static String[] withOneLevelBelow(Stream<String> parts) {
        return parts.flatMap(part -> Stream.of(part, part + ".*")).toArray(String[]::new);
    }

    private static String[] top(int layers) {
        return packages(LAYERS.stream().limit(layers).flatMap(List::stream));
    }

    private static String[] packages(Stream<String> names) {
        return names.map(name -> ROOT + "." + name + "..").toArray(String[]::new);
    }
}
