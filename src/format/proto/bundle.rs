//! What an app bundle says about itself: `BundleConfig.pb`, and a module's `native.pb` and `assets.pb`.

use prost::Message;

pub(crate) const CONFIG_PATH: &str = "BundleConfig.pb";
pub(crate) const NATIVE_PATH: &str = "native.pb";
pub(crate) const ASSETS_PATH: &str = "assets.pb";

/// Android's ABIs, in the order of `Abi.AbiAlias` from 1.
pub(crate) const ABIS: [&str; 8] =
    ["armeabi", "armeabi-v7a", "arm64-v8a", "x86", "x86_64", "mips", "mips64", "riscv64"];

/// bundletool and Google Play treat a bundle as this version of bundletool would have.
const BUNDLETOOL_VERSION: &str = "1.17.2";
/// `UncompressNativeLibraries.PageAlignment`.
const PAGES_OF_16_KIB: u32 = 2;

#[rustfmt::skip]
mod schema {
    use prost::Message;

    #[derive(Message)]
    pub struct BundleConfig {
        #[prost(message, required, tag = "1")] pub bundletool: Bundletool,
        #[prost(message, required, tag = "2")] pub optimizations: Optimizations,
        #[prost(message, required, tag = "3")] pub compression: Compression,
    }

    #[derive(Message)]
    pub struct Bundletool {
        #[prost(string, tag = "2")] pub version: String,
    }

    #[derive(Message)]
    pub struct Optimizations {
        #[prost(message, optional, tag = "1")] pub splits: Option<SplitsConfig>,
        #[prost(message, required, tag = "2")] pub native_libraries: UncompressNativeLibraries,
    }

    #[derive(Message)]
    pub struct SplitsConfig {
        #[prost(message, repeated, tag = "1")] pub dimensions: Vec<SplitDimension>,
    }

    #[derive(Message)]
    pub struct SplitDimension {
        #[prost(uint32, tag = "1")] pub value: u32,
        #[prost(bool, tag = "2")] pub negate: bool,
    }

    #[derive(Message)]
    pub struct UncompressNativeLibraries {
        #[prost(bool, tag = "1")] pub enabled: bool,
        #[prost(uint32, tag = "2")] pub alignment: u32,
    }

    #[derive(Message)]
    pub struct Compression {
        #[prost(string, repeated, tag = "1")] pub uncompressed_globs: Vec<String>,
    }

    /// `NativeLibraries` and `Assets`.
    #[derive(Message)]
    pub struct Directories {
        #[prost(message, repeated, tag = "1")] pub directories: Vec<Directory>,
    }

    #[derive(Message)]
    pub struct Directory {
        #[prost(string, tag = "1")] pub path: String,
        #[prost(message, required, tag = "2")] pub targeting: Targeting,
    }

    /// `NativeDirectoryTargeting`, or with no ABI an `AssetsDirectoryTargeting` for every device.
    #[derive(Message)]
    pub struct Targeting {
        #[prost(message, optional, tag = "1")] pub abi: Option<Abi>,
    }

    #[derive(Message)]
    pub struct Abi {
        #[prost(uint32, tag = "1")] pub alias: u32,
    }
}

/// Encodes `BundleConfig.pb`. The globs name the files that the APKs made from the bundle must store uncompressed.
/// `unsplit` has the dimensions that they must not be split by.
pub(crate) fn config(uncompressed_globs: Vec<String>, store_native_libraries: bool, unsplit: &[u32]) -> Vec<u8> {
    let dimensions = unsplit.iter().map(|&value| schema::SplitDimension { value, negate: true }).collect();
    let splits = (!unsplit.is_empty()).then_some(schema::SplitsConfig { dimensions });
    let native_libraries =
        schema::UncompressNativeLibraries { enabled: store_native_libraries, alignment: PAGES_OF_16_KIB };
    let config = schema::BundleConfig {
        bundletool: schema::Bundletool { version: BUNDLETOOL_VERSION.to_owned() },
        optimizations: schema::Optimizations { splits, native_libraries },
        compression: schema::Compression { uncompressed_globs },
    };
    config.encode_to_vec()
}

/// Encodes `native.pb` or `assets.pb`, from folders such as `lib/x86` or `assets/fonts`.
pub(crate) fn targeting<'p>(folders: impl IntoIterator<Item = &'p str>) -> Vec<u8> {
    let directory = |path: &str| {
        let known = (1..).zip(ABIS).find(|(_, abi)| path.strip_prefix("lib/") == Some(abi));
        let targeting = schema::Targeting { abi: known.map(|(alias, _)| schema::Abi { alias }) };
        schema::Directory { path: path.to_owned(), targeting }
    };
    schema::Directories { directories: folders.into_iter().map(directory).collect() }.encode_to_vec()
}
