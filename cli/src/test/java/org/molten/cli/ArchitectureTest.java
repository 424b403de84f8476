package org.molten.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.molten");

    @ParameterizedTest
    @CsvSource({
        "kernels, schemes discretizations solver cli",
        "schemes, kernels discretizations solver cli",
        "discretizations, schemes solver cli kernels.cpu kernels.gpu kernels.opencl kernels.cuda kernels.backends",
        "solver, cli kernels.cpu kernels.gpu kernels.opencl kernels.cuda",
        "solver.nonlinear, solver.time solver.dirk solver.input",
        "solver.time, solver.dirk solver.input",
        "discretizations.analysis, discretizations.choice discretizations.passes discretizations.model",
        "discretizations.choice, discretizations.passes discretizations.model kernels.expr",
        "solver.linear, discretizations.analysis discretizations.passes discretizations.boundary",
        "solver.linear, solver.nonlinear solver.time solver.input kernels.backends"
    })
    void aModuleUsesOnlyThoseAboveIt(String module, String forbidden) {
        noClasses()
                .that()
                .resideInAPackage("org.molten." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(Stream.of(forbidden.split(" "))
                        .map(name -> "org.molten." + name + "..")
                        .toArray(String[]::new))
                .check(ALL);
    }

    @Test
    void noPackagesFormACycle() {
        SlicesRuleDefinition.slices()
                .matching("org.(**)")
                .should()
                .beFreeOfCycles()
                .check(ALL);
    }

    @Test
    void theLibraryPrintsNothingAndNeverExits() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.molten.cli..")
                .should()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .check(ALL);
    }
}
