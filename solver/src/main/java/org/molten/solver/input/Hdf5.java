package org.molten.solver.input;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;
import java.util.stream.Collectors;
import org.molten.discretizations.language.InputException;

/** Reads NetCDF-4, which is HDF5 with a dataset for each dimension. */
final class Hdf5 {
    private Hdf5() {}

    static MapData map(DataFile file, List<String> arguments) {
        try (HdfFile hdf = new HdfFile(file.path)) {
            Map<Long, String> names =
                    hdf.getChildren().values().stream().collect(Collectors.toMap(Node::getAddress, Node::getName));
            List<Variable> variables = new ArrayList<>();
            for (Node node : hdf.getChildren().values()) {
                if (node instanceof Dataset dataset && isNumeric(dataset.getJavaType())) {
                    dimensions(dataset, names)
                            .ifPresent(dimensions -> variables.add(new Variable(
                                    dataset.getName(),
                                    dimensions,
                                    dataset.getDimensions(),
                                    attributes(dataset),
                                    () -> values(file, dataset))));
                }
            }
            if (variables.isEmpty()) {
                throw file.unsupported("HDF5 without NetCDF's dimensions");
            }
            return Variable.map(file, variables, arguments);
        } catch (InputException e) {
            throw e;
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            // The library trusts the lengths and the links in a file.
            throw file.error("is a NetCDF-4 file that cannot be read (" + e.getMessage()
                    + "); save it again, or in the classic format");
        }
    }

    private static boolean isNumeric(Class<?> type) {
        return type.isPrimitive() && type != boolean.class;
    }

    /** A dimension with no coordinates has a dataset too, which is no variable. */
    private static Optional<List<String>> dimensions(Dataset dataset, Map<Long, String> names) {
        Attribute list = dataset.getAttribute("DIMENSION_LIST");
        if (list != null) {
            return Optional.of(Arrays.stream((Object[]) list.getData())
                    .map(scales -> names.getOrDefault(Array.getLong(scales, 0), "?"))
                    .toList());
        }
        Attribute name = dataset.getAttribute("NAME");
        return name == null || name.getData().toString().contains("not a netCDF variable")
                ? Optional.empty()
                : Optional.of(List.of(dataset.getName()));
    }

    private static Map<String, Double> attributes(Dataset dataset) {
        Map<String, Double> numbers = new HashMap<>();
        dataset.getAttributes().forEach((name, attribute) -> {
            if (!name.matches("[A-Z_]+") && isNumeric(attribute.getJavaType()) && attribute.getSize() == 1) {
                numbers.put(
                        name,
                        attribute.getData() instanceof Number number
                                ? number.doubleValue()
                                : Array.getDouble(attribute.getData(), 0));
            }
        });
        return numbers;
    }

    private static LongToDoubleFunction values(DataFile file, Dataset dataset) {
        if (dataset.getSizeInBytes() > DataFile.LARGEST) {
            throw file.error("unpacks to more than the limit of " + (DataFile.LARGEST >> 20)
                    + " MB; save only the frame that is needed");
        }
        Object flat = dataset.getDataFlat();
        return k -> Array.getDouble(flat, (int) k);
    }
}
