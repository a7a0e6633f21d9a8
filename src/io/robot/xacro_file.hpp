// Robots' XML files, which may be xacro.
#pragma once

#include <functional>

#include "io/loading/load_context.hpp"
#include "io/text/reader_messages.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

struct XmlText {
  std::string text;
  std::filesystem::path file;  ///< This is for errors.
  /// If xacro made the text, these are the names that it could have expanded.
  std::set<std::string> macros{};
  std::set<std::string> unused_arguments{};
};

/// Reads files that share one set of arguments.
class XacroExpander {
 public:
  /// Both outlive it.
  XacroExpander(const std::map<std::string, std::string>& arguments, LoadContext& context);

  /// For a name that ends in .xacro, it runs xacro in Python, which evaluates the code in the file.
  XmlText text_of(const std::filesystem::path& file);

  /// Throws, naming this file, for an argument that none of the files has.
  void require_all_arguments_used(const std::filesystem::path& file) const;

 private:
  const std::map<std::string, std::string>& arguments_;
  LoadContext& context_;
  std::set<std::string> unused_;
  bool has_expanded_ = false;
};

/// Clearway's side of the exchange with expand_xacro.py.
XmlText answer_xacro(const std::filesystem::path& file,
                     const std::function<ReaderMessage()>& receive,
                     const std::function<void(const ReaderMessage&)>& send, LoadContext& context);

/// Throws if the element, or one below it, has yet to be expanded.
void refuse_xacro(XmlElement element, const XmlFile& xml);

}  // namespace clearway::detail
