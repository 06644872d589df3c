// Prints the values that wreport reads from a CREX file, one a line, as descriptor, tab and value.
// Numbers are in the units of wreport's CREX table. An error gives one line that starts "refused".

#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>

#include <wreport/bulletin.h>

static void print(const wreport::Var& value) {
    const auto code = value.code();
    std::printf("%d%02d%03d\t", WR_VAR_F(code), WR_VAR_X(code), WR_VAR_Y(code));
    if (!value.isset()) {
        std::puts("missing");
    } else if (value.info()->type == wreport::Vartype::String) {
        std::printf("'%s'\n", value.enqc());
    } else {
        std::printf("%.17g\n", value.enqd());
    }
}

int main(int, char** arguments) {
    std::ifstream file(arguments[1], std::ios::binary);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    try {
        const auto bulletin = wreport::CrexBulletin::decode(text);
        for (const auto& subset : bulletin->subsets) {
            for (const auto& value : subset) print(value);
        }
    } catch (const std::exception& error) {
        std::printf("refused: %s\n", error.what());
    }
}
