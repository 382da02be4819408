//! A program as an object file: its units' code, its start image, and a `main` that hands both to
//! the runtime's `little_start`.

use std::error::Error;

use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Type, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module};
use cranelift_object::{ObjectBuilder, ObjectModule, ObjectProduct};
use little_runtime::abi::CODE_ALIGNMENT;
use little_runtime::diagnostic::Diagnostic;
use little_runtime::unit::Unit;
use object::SymbolKind;
use object::write::StandardSection;

use super::Failure;
use super::debug::{self, Placed, Unwinding};

pub type Outcome<T> = Result<T, Box<dyn Error>>;

const ADDRESS: Type = types::I64;
const C_INT: Type = types::I32;

/// `image` and `units` are the two parts of [`little_runtime::image::split`].
pub fn program(image: Vec<u8>, units: &[Unit], debug: bool) -> Result<Vec<u8>, Failure> {
    let refusal = |cause| Diagnostic::error(format!("cannot make an object file: {cause}")).into();
    assemble(image, units, debug).map_err(refusal)
}

fn assemble(image: Vec<u8>, units: &[Unit], debug: bool) -> Outcome<Vec<u8>> {
    let mut flags = settings::builder();
    flags.enable("is_pic")?;
    let isa = cranelift_native::builder_with_options(false)?.finish(settings::Flags::new(flags))?;
    let builder = ObjectBuilder::new(isa, "program", cranelift_module::default_libcall_names())?;
    let mut module = ObjectModule::new(builder);

    let code =
        units.iter().map(|unit| define_code(&mut module, unit)).collect::<Outcome<Vec<_>>>()?;
    let addresses = define_addresses(&mut module, &code)?;
    let image_length = image.len();
    let mut contents = DataDescription::new();
    contents.define(image.into());
    let image = define_data(&mut module, "little_image", &contents)?;
    define_main(&mut module, image, image_length, addresses)?;

    let mut product = module.finish();
    let text = product.object.section_id(StandardSection::Text);
    let placed: Vec<_> =
        units.iter().zip(code).map(|(unit, code)| place(&mut product, unit, code)).collect();
    placed.iter().for_each(|placed| debug::add_symbols(&mut product.object, text, placed));
    if debug {
        debug::add_dwarf(&mut product.object, text, &placed, Unwinding::Loaded)?;
    }
    Ok(product.emit()?)
}

/// A unit's code needs no relocation, so it goes in as one piece.
fn define_code(module: &mut ObjectModule, unit: &Unit) -> Outcome<FuncId> {
    let code = module.declare_anonymous_function(&module.make_signature())?;
    module.define_function_bytes(code, CODE_ALIGNMENT as u64, &unit.native.code, &[])?;
    Ok(code)
}

fn define_addresses(module: &mut ObjectModule, code: &[FuncId]) -> Outcome<DataId> {
    let mut table = DataDescription::new();
    table.define(vec![0; code.len() * ADDRESS.bytes() as usize].into());
    table.set_align(ADDRESS.bytes().into());
    for (index, &unit) in (0..).zip(code) {
        let unit = module.declare_func_in_data(unit, &mut table);
        table.write_function_addr(index * ADDRESS.bytes(), unit);
    }
    define_data(module, "little_code_addresses", &table)
}

fn define_data(
    module: &mut ObjectModule,
    name: &str,
    contents: &DataDescription,
) -> Outcome<DataId> {
    let data = module.declare_data(name, Linkage::Local, false, false)?;
    module.define_data(data, contents)?;
    Ok(data)
}

fn define_main(
    module: &mut ObjectModule,
    image: DataId,
    image_length: usize,
    addresses: DataId,
) -> Outcome<()> {
    let signature = |parameters: &[Type]| Signature {
        params: parameters.iter().copied().map(AbiParam::new).collect(),
        returns: vec![AbiParam::new(C_INT)],
        ..module.make_signature()
    };
    let start = signature(&[C_INT, ADDRESS, ADDRESS, ADDRESS, ADDRESS]);
    let mut context = module.make_context();
    context.func.signature = signature(&[C_INT, ADDRESS]);
    let main = module.declare_function("main", Linkage::Export, &context.func.signature)?;
    let start = module.declare_function("little_start", Linkage::Import, &start)?;
    let start = module.declare_func_in_func(start, &mut context.func);
    let [image, addresses] =
        [image, addresses].map(|data| module.declare_data_in_func(data, &mut context.func));

    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    builder.seal_block(block);
    let mut arguments = builder.block_params(block).to_vec();
    arguments.push(builder.ins().symbol_value(ADDRESS, image));
    arguments.push(builder.ins().iconst(ADDRESS, image_length as i64));
    arguments.push(builder.ins().symbol_value(ADDRESS, addresses));
    let call = builder.ins().call(start, &arguments);
    let status = builder.inst_results(call)[0];
    builder.ins().return_(&[status]);
    builder.finalize(module.target_config());
    Ok(module.define_function(main, &mut context)?)
}

/// Finds a unit's code, and keeps its symbol from hiding those of its procedures.
fn place<'a>(product: &mut ObjectProduct, unit: &'a Unit, code: FuncId) -> Placed<'a> {
    let whole = product.function_symbol(code);
    let whole = product.object.symbol_mut(whole);
    (whole.kind, whole.size) = (SymbolKind::Label, 0);
    Placed { unit, code: &unit.native.code, offset: whole.value }
}
