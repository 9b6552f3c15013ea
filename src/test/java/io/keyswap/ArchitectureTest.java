package io.keyswap;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** From the bottom up. */
    private static final List<String> CORE = List.of(
            "model",
            "db",
            "routine",
            "reference",
            "conversion",
            "ledger",
            "catalog",
            "finding",
            "step",
            "export",
            "scope",
            "rule",
            "helper",
            "layout",
            "carrier",
            "command",
            "survey",
            "execute",
            "strategy",
            "lifecycle");

    private static final List<String> FEATURES = List.of("scan", "rehearsal", "demo", "runbook", "cli");
    private static final int MAX_FILES = 23;

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.keyswap");

    @Test
    void theCoreUsesOnlyThePackagesBelowIt() {
        for (int position = 0; position < CORE.size() - 1; position++) {
            noClasses()
                    .that()
                    .resideInAPackage(below(CORE.get(position)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(CORE.stream()
                            .skip(position + 1)
                            .map(ArchitectureTest::below)
                            .toArray(String[]::new))
                    .check(PRODUCT);
        }
    }

    @Test
    void theCommandLineAndItsFeaturesUseOnlyThePublicApi() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        FEATURES.stream().map(ArchitectureTest::below).toArray(String[]::new))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(CORE.stream()
                        .filter(name -> !List.of("model", "db", "reference").contains(name))
                        .map(ArchitectureTest::below)
                        .toArray(String[]::new))
                .check(PRODUCT);
    }

    @Test
    void onlyTheListOfStrategiesKnowsThem() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.keyswap.strategy.*..")
                .and()
                .doNotHaveSimpleName("Strategies")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.keyswap.strategy.*..")
                .check(PRODUCT);
        slices().matching("io.keyswap.strategy.(*)..")
                .should()
                .notDependOnEachOther()
                .check(PRODUCT);
    }

    @Test
    void everyPackageHasItsPlaceAndFewFiles() {
        Map<String, Long> sizes = PRODUCT.stream()
                .filter(JavaClass::isTopLevelClass)
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));

        assertThat(sizes).allSatisfy((name, size) -> assertThat(size).as(name).isLessThanOrEqualTo(MAX_FILES));
        assertThat(sizes.keySet())
                .filteredOn(name -> !name.equals("io.keyswap"))
                .extracting(name -> name.split("\\.")[2])
                .isSubsetOf(Stream.concat(CORE.stream(), FEATURES.stream()).toList());
    }

    @Test
    void planningUsesOnlyTheQuotingOfDbAndNeverAConnection() {
        noClasses()
                .that()
                .resideInAnyPackage(Stream.of(
                                "conversion",
                                "routine",
                                "finding",
                                "step",
                                "scope",
                                "rule",
                                "helper",
                                "layout",
                                "carrier",
                                "strategy.column.*")
                        .map(ArchitectureTest::below)
                        .toArray(String[]::new))
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "io\\.keyswap\\.db\\.(?!(Sql|Tokens|ShellWord|Roles|PinnedSettings)(\\$|$)).*|javax?\\.sql\\..*")
                .allowEmptyShould(true)
                .check(PRODUCT);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void theLibraryNeedsNoOptionalDependency() {
        classes()
                .that()
                .resideOutsideOfPackages("io.keyswap.cli..", "io.keyswap.demo..", "io.keyswap.runbook..")
                .should()
                .onlyDependOnClassesThat()
                .resideOutsideOfPackages("picocli..", "io.zonky..", "com.fasterxml.jackson.dataformat..", "org.yaml..")
                .check(PRODUCT);
    }

    /** NullAway silently skips a package without the annotation. */
    @Test
    void everyPackageIsNullMarked() {
        assertThat(PRODUCT)
                .filteredOn(type -> !type.getPackage().isAnnotatedWith(NullMarked.class))
                .isEmpty();
    }

    private static String below(String name) {
        return "io.keyswap." + name + "..";
    }
}
